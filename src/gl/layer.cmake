target_link_libraries(vkongl_gl PRIVATE PkgConfig::EPOXY ${CMAKE_DL_LIBS})
if(VKONGL_X11)
  pkg_check_modules(XCB REQUIRED IMPORTED_TARGET xcb x11-xcb)
  target_link_libraries(vkongl_gl PRIVATE PkgConfig::XCB)
endif()
if(VKONGL_WAYLAND)
  pkg_check_modules(WAYLAND REQUIRED IMPORTED_TARGET wayland-client)
  target_link_libraries(vkongl_gl PRIVATE PkgConfig::WAYLAND)
endif()

# The rules that embed the driver's own GLSL.
include(${PROJECT_SOURCE_DIR}/shaders/shaders.cmake OPTIONAL)
