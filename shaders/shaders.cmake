# Embeds each shaders/NAME.EXT as `static const char NAME_EXT[]` in "shaders/NAME_EXT.h".

if(CMAKE_SCRIPT_MODE_FILE)
  file(READ ${SOURCE} text HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${text}")
  file(WRITE ${HEADER} "#pragma once\nstatic const char ${NAME}[] = {${bytes}0};\n")
  return()
endif()

file(GLOB shader_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.vert
     ${CMAKE_CURRENT_LIST_DIR}/*.tes[ce] ${CMAKE_CURRENT_LIST_DIR}/*.geom
     ${CMAKE_CURRENT_LIST_DIR}/*.frag ${CMAKE_CURRENT_LIST_DIR}/*.comp)
foreach(source IN LISTS shader_sources)
  get_filename_component(file_name ${source} NAME)
  string(MAKE_C_IDENTIFIER ${file_name} identifier)
  set(header ${GENERATED}/shaders/${identifier}.h)
  add_custom_command(
    OUTPUT ${header}
    COMMAND ${CMAKE_COMMAND} -DSOURCE=${source} -DHEADER=${header} -DNAME=${identifier} -P
            ${CMAKE_CURRENT_LIST_FILE}
    DEPENDS ${source} ${CMAKE_CURRENT_LIST_FILE})
  target_sources(vkongl_gl PRIVATE ${header})
endforeach()
