add_compile_options(-Wall -Wextra -Wno-unused-parameter -Wshadow -Wvla -Wmissing-prototypes
                    $<$<BOOL:${VKONGL_WERROR}>:-Werror>)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# One object library for each folder. Generated files land under generated/ and are included by
# the same kind of path as the sources.
set(GENERATED ${PROJECT_BINARY_DIR}/generated)
function(vkongl_layer name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.c)
  add_library(vkongl_${name} OBJECT ${sources} ${ARGN})
  target_include_directories(vkongl_${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${GENERATED})
  target_compile_definitions(vkongl_${name} PUBLIC VK_NO_PROTOTYPES
                             VKONGL_VERSION="${PROJECT_VERSION}")
  target_link_libraries(vkongl_${name} PUBLIC vulkan_headers Threads::Threads m)
endfunction()

vkongl_layer(util)
