# Each window system is one file, named after its build option.
function(window_system option source)
  if(${option})
    pkg_check_modules(${option}_CLIENT REQUIRED IMPORTED_TARGET ${ARGN})
    target_link_libraries(vkongl_wsi PUBLIC PkgConfig::${option}_CLIENT)
  else()
    set_source_files_properties(${source} PROPERTIES HEADER_FILE_ONLY ON)
  endif()
endfunction()

window_system(VKONGL_X11 wsi/x11.c xcb x11-xcb)
window_system(VKONGL_WAYLAND wsi/wayland.c wayland-client>=1.20)
