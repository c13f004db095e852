add_executable(wsi-tests chain.c choice.c headless.c server.c)
target_link_libraries(wsi-tests PRIVATE vkongl_test_support PkgConfig::EPOXY)
if(VKONGL_X11)
  pkg_check_modules(TEST_X11 REQUIRED IMPORTED_TARGET xcb x11 x11-xcb)
  target_sources(wsi-tests PRIVATE x11.c x11_timing.c x11_visuals.c x11_window.c)
  target_link_libraries(wsi-tests PRIVATE PkgConfig::TEST_X11)
endif()
if(VKONGL_WAYLAND)
  pkg_check_modules(TEST_WAYLAND REQUIRED IMPORTED_TARGET wayland-client wayland-server)
  add_custom_command(
    OUTPUT linux_dmabuf_server.h linux_dmabuf.c DEPENDS ${DMA_BUF_PROTOCOL}
    COMMAND ${WAYLAND_SCANNER} server-header ${DMA_BUF_PROTOCOL} linux_dmabuf_server.h
    COMMAND ${WAYLAND_SCANNER} private-code ${DMA_BUF_PROTOCOL} linux_dmabuf.c)
  target_sources(wsi-tests PRIVATE mock_compositor.c wayland.c wayland_buffers.c
                 wayland_holdover.c wayland_window.c linux_dmabuf_server.h linux_dmabuf.c)
  target_include_directories(wsi-tests SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(wsi-tests PRIVATE PkgConfig::TEST_WAYLAND)
endif()

add_library(mock_vendor MODULE mock_vendor.c)
add_library(mock_slow_disk MODULE mock_slow_disk.c)
add_library(mock_sysfs MODULE mock_sysfs.c)
add_library(angle_caller MODULE mock_caller.c)
set_target_properties(angle_caller PROPERTIES OUTPUT_NAME EGL)
add_library(vendor_caller MODULE mock_caller.c)
target_compile_definitions(vendor_caller PRIVATE IS_VENDOR)
add_dependencies(wsi-tests mock_vendor mock_slow_disk mock_sysfs angle_caller vendor_caller
                 vkongl-run)
add_test(NAME wsi COMMAND wsi-tests)
