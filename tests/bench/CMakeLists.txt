# The two sides of scripts/bench. They are no tests, since they measure time.
if(NOT VKONGL_SAMPLES)
  return()
endif()

add_executable(bench-vulkan protocol.c vulkan_scene.c vulkan_cases.c vulkan_pipelines.c)
target_link_libraries(bench-vulkan PRIVATE sample_common Threads::Threads)
target_include_directories(bench-vulkan PRIVATE ${CMAKE_CURRENT_BINARY_DIR} ${PROJECT_SOURCE_DIR}/src)
sample_shader(bench-vulkan dot_vert dot.vert)
sample_shader(bench-vulkan dot_frag dot.frag)
sample_shader(bench-vulkan large_frag large.frag)

add_executable(bench-gl protocol.c plain_gl.c)
target_link_libraries(bench-gl PRIVATE PkgConfig::EPOXY)
target_include_directories(bench-gl PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(bench-gl PRIVATE SHADER_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
