# Compiles the check's shaders into "tools/check/spirv.h". NAME.EXT becomes the array NAME_EXT, or
# NAME_EXT_variant for each `defined(VARIANT)` in it.
find_program(GLSLANG glslangValidator REQUIRED)

set(folder ${CMAKE_CURRENT_LIST_DIR}/shaders)
set(output ${GENERATED}/tools/check)
set(header "#pragma once\n#include <stdint.h>\n")

function(check_shader source array)
  add_custom_command(OUTPUT ${output}/${array}.inc DEPENDS ${source} ${folder}/constants.glsl
                     COMMAND ${GLSLANG} --quiet --target-env vulkan1.1 ${ARGN} -x
                             -o ${output}/${array}.inc ${source})
  target_sources(vkongl-run PRIVATE ${output}/${array}.inc)
  set(header "${header}static const uint32_t ${array}[] = {\n#include \"${array}.inc\"\n};\n"
      PARENT_SCOPE)
endfunction()

file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.vert ${folder}/*.tes[ce] ${folder}/*.geom
     ${folder}/*.frag ${folder}/*.comp)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
foreach(source IN LISTS sources)
  get_filename_component(file_name ${source} NAME)
  string(MAKE_C_IDENTIFIER ${file_name} array)
  file(STRINGS ${source} variants REGEX "^#(el)?if defined")
  list(TRANSFORM variants REPLACE ".*\\((.+)\\)" "\\1")
  foreach(variant IN LISTS variants)
    string(TOLOWER ${variant} suffix)
    check_shader(${source} ${array}_${suffix} -D${variant})
  endforeach()
  if(NOT variants)
    check_shader(${source} ${array})
  endif()
endforeach()
file(CONFIGURE OUTPUT ${output}/spirv.h CONTENT "${header}")
