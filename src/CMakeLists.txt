add_compile_options(-Wall -Wextra -Wno-unused-parameter -Wshadow -Wvla -Wmissing-prototypes
                    $<$<BOOL:${VKONGL_WERROR}>:-Werror>)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

set(PLATFORM_MACROS "")
if(VKONGL_X11)
  list(APPEND PLATFORM_MACROS VK_USE_PLATFORM_XCB_KHR VK_USE_PLATFORM_XLIB_KHR)
endif()
if(VKONGL_WAYLAND)
  list(APPEND PLATFORM_MACROS VK_USE_PLATFORM_WAYLAND_KHR)
endif()

# Generated files are included by the same kind of path as the sources.
set(GENERATED ${PROJECT_BINARY_DIR}/generated)

# One static library for each folder, with that folder's layer.cmake for its own rules.
function(vkongl_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.c)
  add_library(vkongl_${name} STATIC ${sources})
  target_include_directories(vkongl_${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${GENERATED})
  target_compile_definitions(vkongl_${name} PUBLIC VK_NO_PROTOTYPES ${PLATFORM_MACROS}
                             VKONGL_VERSION="${PROJECT_VERSION}"
                             VKONGL_MAJOR=${PROJECT_VERSION_MAJOR}
                             VKONGL_MINOR=${PROJECT_VERSION_MINOR}
                             VKONGL_PATCH=${PROJECT_VERSION_PATCH})
  target_link_libraries(vkongl_${name} PUBLIC ${ARGN} vulkan_headers Threads::Threads m)
  include(${name}/layer.cmake OPTIONAL)
endfunction()

vkongl_layer(util)
vkongl_layer(stream vkongl_util)
vkongl_layer(shader vkongl_util)
vkongl_layer(descriptor vkongl_util)
vkongl_layer(gl vkongl_stream vkongl_shader)
vkongl_layer(wsi vkongl_gl)
vkongl_layer(vk vkongl_wsi vkongl_descriptor)

# Everything else is reached from the loader's entry points. The library is never unloaded, because
# a GL thread may outlive its device.
add_library(vulkan_vkongl MODULE vk/dispatch.c)
target_link_libraries(vulkan_vkongl PRIVATE vkongl_vk)
target_link_options(vulkan_vkongl PRIVATE
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/vk/exports.map
                    LINKER:-z,nodelete LINKER:--build-id)
if(NOT VKONGL_SANITIZE)
  target_link_options(vulkan_vkongl PRIVATE LINKER:-z,defs)
endif()
math(EXPR LIBRARY_BITS "8 * ${CMAKE_SIZEOF_VOID_P}")
set(LIBRARY_PATH ./libvulkan_vkongl.so)
configure_file(vkongl_icd.json.in ${PROJECT_BINARY_DIR}/vkongl_icd.json @ONLY)

add_executable(vkongl-probe tools/probe.c)
target_link_libraries(vkongl-probe PRIVATE vkongl_gl)
add_dependencies(vulkan_vkongl vkongl-probe)

set(SECOND_MANIFEST vkongl_icd.i686.json)
if(IS_SECOND_DRIVER)
  set(INSTALLED_MANIFEST ${SECOND_MANIFEST})
else()
  set(INSTALLED_MANIFEST vkongl_icd.json)
endif()

file(RELATIVE_PATH libdir ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH datadir ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR})
file(GLOB_RECURSE check_sources CONFIGURE_DEPENDS tools/check/*.c)
add_executable(vkongl-run tools/run.c tools/info.c tools/loader.c ${check_sources})
include(tools/check/spirv.cmake)
target_link_libraries(vkongl-run PRIVATE vkongl_vk ${CMAKE_DL_LIBS})
add_dependencies(vkongl-run vulkan_vkongl)
target_compile_definitions(vkongl-run PRIVATE LIBDIR_FROM_BINDIR="${libdir}"
                           DATADIR_FROM_BINDIR="${datadir}"
                           INSTALLED_MANIFEST="${INSTALLED_MANIFEST}"
                           SECOND_MANIFEST="${SECOND_MANIFEST}")

include(install.cmake OPTIONAL)
