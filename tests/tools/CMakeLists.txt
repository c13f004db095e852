add_library(faulty_gl MODULE faulty_gl.c)
target_link_libraries(faulty_gl PRIVATE PkgConfig::EPOXY)
target_sources(vkongl-tests PRIVATE check.c)
add_dependencies(vkongl-tests faulty_gl vkongl-run)
