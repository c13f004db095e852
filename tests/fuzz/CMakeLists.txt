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
set(src ${PROJECT_SOURCE_DIR}/src)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${src}/shader/*.c)
add_library(fuzzed STATIC ${sources} ${src}/vk/cache_entry.c ${src}/util/hash.c ${src}/util/log.c)
set(instrumentation -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_options(fuzzed PUBLIC ${instrumentation})
target_compile_definitions(fuzzed PRIVATE IR_CHUNK_BYTES=0)
target_include_directories(fuzzed PUBLIC ${src})
target_link_options(fuzzed PUBLIC ${instrumentation})
target_link_libraries(fuzzed PUBLIC vulkan_headers PkgConfig::SPIRV_CROSS)

add_custom_target(fuzzers DEPENDS ${seeds})
foreach(name translate cache)
  add_executable(fuzz-${name} ${name}.c request.c)
  target_link_libraries(fuzz-${name} PRIVATE fuzzed)
  add_dependencies(fuzzers fuzz-${name})

  # libFuzzer adds what it finds to the first folder.
  add_test(NAME fuzz-${name}
           COMMAND sh -c "rm -rf \"$1\" && mkdir \"$1\" && exec \"$0\" \"$@\""
                   $<TARGET_FILE:fuzz-${name}> ${CMAKE_CURRENT_BINARY_DIR}/found-${name}
                   ${seed_folder} -seed=1 -keep_seed=1 -runs=20000 -max_len=32768 -timeout=25
                   -close_fd_mask=2 -verbosity=0)
  set_tests_properties(fuzz-${name} PROPERTIES LABELS fuzz)
endforeach()
