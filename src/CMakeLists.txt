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
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.c)
  add_library(vkongl_${name} STATIC ${sources})
  target_include_directories(vkongl_${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${GENERATED})
  target_compile_definitions(vkongl_${name} PUBLIC VK_NO_PROTOTYPES ${PLATFORM_MACROS}
                             VKONGL_VERSION="${PROJECT_VERSION}")
  target_link_libraries(vkongl_${name} PUBLIC ${ARGN} vulkan_headers Threads::Threads m)
  include(${name}/layer.cmake OPTIONAL)
endfunction()

vkongl_layer(util)
vkongl_layer(stream vkongl_util)
