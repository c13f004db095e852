set(tables ${GENERATED}/vk/entry_points.h ${GENERATED}/vk/tables.h ${GENERATED}/vk/tables.c)
add_custom_command(
  OUTPUT ${tables}
  COMMAND Python3::Interpreter ${CMAKE_CURRENT_LIST_DIR}/generate_tables.py ${VULKAN_REGISTRY}
          ${CMAKE_CURRENT_LIST_DIR}/extensions.def ${GENERATED}/vk ${PLATFORM_MACROS}
  DEPENDS vk/generate_tables.py vk/extensions.def ${VULKAN_REGISTRY}
  COMMENT "Generating tables from vk.xml")
target_sources(vkongl_vk PRIVATE ${tables})
