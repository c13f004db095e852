# Each window system is one folder, named after its build option.
function(window_system option folder)
  if(${option})
    pkg_check_modules(${option}_CLIENT REQUIRED IMPORTED_TARGET ${ARGN})
    target_link_libraries(vkongl_wsi PUBLIC PkgConfig::${option}_CLIENT)
  else()
    file(GLOB sources ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/${folder}/*.c)
    set_source_files_properties(${sources} PROPERTIES HEADER_FILE_ONLY ON)
  endif()
endfunction()

window_system(VKONGL_X11 x11 xcb x11-xcb xcb-present xcb-shm)
window_system(VKONGL_WAYLAND wayland wayland-client>=1.20)

if(VKONGL_WAYLAND)
  find_program(WAYLAND_SCANNER wayland-scanner REQUIRED)
  pkg_check_modules(WAYLAND_PROTOCOLS REQUIRED wayland-protocols)
  pkg_get_variable(protocols wayland-protocols pkgdatadir)
  set(DMA_BUF_PROTOCOL ${protocols}/unstable/linux-dmabuf/linux-dmabuf-unstable-v1.xml
      CACHE INTERNAL "")
  set(output ${GENERATED}/wsi/wayland/linux_dmabuf)
  add_custom_command(OUTPUT ${output}.h ${output}.c DEPENDS ${DMA_BUF_PROTOCOL}
                     COMMAND ${WAYLAND_SCANNER} client-header ${DMA_BUF_PROTOCOL} ${output}.h
                     COMMAND ${WAYLAND_SCANNER} private-code ${DMA_BUF_PROTOCOL} ${output}.c)
  target_sources(vkongl_wsi PRIVATE ${output}.h ${output}.c)
endif()
