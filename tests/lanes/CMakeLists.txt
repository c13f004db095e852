add_library(radeon_idle MODULE radeon_idle.c)
target_link_libraries(radeon_idle PRIVATE ${CMAKE_DL_LIBS})
add_dependencies(vkongl-tests radeon_idle)
