# No test: it tells which faults the GL at hand has.
add_executable(gl-faults faults.c images.c main.c shaders.c)
target_link_libraries(gl-faults PRIVATE PkgConfig::EPOXY m)
