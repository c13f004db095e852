if(NOT VKONGL_FUZZ)
  return()
endif()
find_program(GLSLANG glslangValidator REQUIRED)

set(seed_folder ${CMAKE_CURRENT_BINARY_DIR}/seeds)
file(MAKE_DIRECTORY ${seed_folder})
file(GLOB seed_sources CONFIGURE_DEPENDS seeds/*)
foreach(source IN LISTS seed_sources)
  get_filename_component(name ${source} NAME)
  add_custom_command(OUTPUT ${seed_folder}/${name}.spv DEPENDS ${source}
                     COMMAND ${GLSLANG} --quiet -V --target-env spirv1.5
                             -o ${seed_folder}/${name}.spv ${source})
  list(APPEND seeds ${seed_folder}/${name}.spv)
endforeach()

# The translator is built again, instrumented, and with a block of its own for each allocation.
file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/shader/*.c)
add_executable(fuzz-translate translate.c ${sources} ${PROJECT_SOURCE_DIR}/src/util/log.c ${seeds})
set(instrumentation -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_options(fuzz-translate PRIVATE ${instrumentation})
target_compile_definitions(fuzz-translate PRIVATE IR_CHUNK_BYTES=0)
target_include_directories(fuzz-translate PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_options(fuzz-translate PRIVATE ${instrumentation})
target_link_libraries(fuzz-translate PRIVATE vulkan_headers PkgConfig::SPIRV_CROSS)
add_custom_target(fuzzers DEPENDS fuzz-translate)

# libFuzzer adds what it finds to the first folder.
set(found ${CMAKE_CURRENT_BINARY_DIR}/found)
add_test(NAME fuzz-translate
         COMMAND sh -c "rm -rf \"$1\" && mkdir \"$1\" && exec \"$0\" \"$@\""
                 $<TARGET_FILE:fuzz-translate> ${found} ${seed_folder}
                 -seed=1 -runs=20000 -timeout=25 -close_fd_mask=2 -verbosity=0)
set_tests_properties(fuzz-translate PROPERTIES LABELS fuzz)
