target_link_libraries(vkongl_shader PRIVATE PkgConfig::SPIRV_CROSS)
