pkg_check_modules(GLFW REQUIRED IMPORTED_TARGET glfw3>=3.3)
pkg_check_modules(PNG REQUIRED IMPORTED_TARGET libpng)
find_library(VULKAN_LOADER vulkan REQUIRED)
find_program(GLSLANG glslangValidator REQUIRED)

add_compile_options(-Wall -Wextra -Wno-unused-parameter -Wshadow -Wmissing-prototypes
                    $<$<BOOL:${VKONGL_WERROR}>:-Werror>)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Compiles `source` into the array `name`, in a header of that name. Further arguments go to glslang.
function(sample_shader target name source)
  set(header ${CMAKE_CURRENT_BINARY_DIR}/${name}.h)
  add_custom_command(OUTPUT ${header} DEPENDS ${source} DEPFILE ${header}.d
    COMMAND ${GLSLANG} --quiet --target-env vulkan1.1 ${ARGN} --vn ${name} -o ${header}
            --depfile ${header}.d ${CMAKE_CURRENT_SOURCE_DIR}/${source})
  target_sources(${target} PRIVATE ${header})
endfunction()

add_library(sample_common STATIC common/gpu.c common/resource.c)
target_include_directories(sample_common PUBLIC . ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(sample_common PUBLIC vulkan_headers ${VULKAN_LOADER} m)

add_executable(compute compute/main.c)
target_link_libraries(compute PRIVATE sample_common)
sample_shader(compute add_comp compute/add.comp)

add_executable(viewer viewer/main.c viewer/mesh.c viewer/pipelines.c viewer/renderer.c
               viewer/scene.c viewer/snapshot.c viewer/texture.c viewer/window.c)
target_link_libraries(viewer PRIVATE sample_common PkgConfig::GLFW PkgConfig::PNG)
sample_shader(viewer shadow_vert viewer/shadow.vert)
sample_shader(viewer lit_vert viewer/lit.vert)
sample_shader(viewer lit_frag viewer/lit.frag)
sample_shader(viewer lit_bindless_frag viewer/lit.frag -DBINDLESS)
