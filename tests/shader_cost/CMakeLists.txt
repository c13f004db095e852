# The compiler behind scripts/shader-cost. It is no test, since it measures.
if(NOT VKONGL_SAMPLES)
  return()
endif()

add_executable(compile-shaders compile_shaders.c)
target_link_libraries(compile-shaders PRIVATE sample_common PkgConfig::EPOXY)
