# One program holds the tests of every folder. A folder with its own CMakeLists.txt builds itself.
pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check>=0.15)

add_compile_options(-Wall -Wextra -Wno-unused-parameter -Wno-missing-field-initializers -Wshadow
                    -Wvla -Wmissing-prototypes $<$<BOOL:${VKONGL_WERROR}>:-Werror>)

set(tables ${CMAKE_CURRENT_BINARY_DIR}/generated/support/vulkan_tables.h)
set(generator ${CMAKE_CURRENT_SOURCE_DIR}/support/vulkan_tables.py)
add_custom_command(OUTPUT ${tables} DEPENDS ${generator} ${VULKAN_REGISTRY}
                   COMMAND Python3::Interpreter ${generator} ${VULKAN_REGISTRY}
                           ${VULKAN_INCLUDE_DIR}/vulkan/vulkan_core.h ${tables})

# The fixture and main(). A folder's own test program may link it too.
file(GLOB sources CONFIGURE_DEPENDS support/*.c)
add_library(vkongl_test_support OBJECT ${sources} ${tables})
target_include_directories(vkongl_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}
                           ${CMAKE_CURRENT_BINARY_DIR}/generated ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(vkongl_test_support PUBLIC VK_NO_PROTOTYPES)
target_link_libraries(vkongl_test_support PUBLIC vulkan_headers PkgConfig::CHECK PkgConfig::EPOXY
                      Threads::Threads ${CMAKE_DL_LIBS} m)

add_executable(vkongl-tests)
target_link_libraries(vkongl-tests PRIVATE vkongl_test_support)
cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
add_test(NAME driver COMMAND vkongl-tests -j ${cores} !threads !marathon)
add_test(NAME marathon COMMAND vkongl-tests marathon)
set_tests_properties(marathon PROPERTIES LABELS any-lane)
add_test(NAME threads COMMAND vkongl-tests threads)
set_tests_properties(threads PROPERTIES LABELS threads)
if(NOT VKONGL_SANITIZE)
  add_test(NAME strict_glsl COMMAND Python3::Interpreter
           ${CMAKE_CURRENT_SOURCE_DIR}/shader/strict_glsl.py $<TARGET_FILE:vkongl-tests>)
endif()

configure_file(${PROJECT_SOURCE_DIR}/docs/descriptors.md descriptors.md COPYONLY)
add_library(dying_egl SHARED survive/mock/dying_egl.c)
set_target_properties(dying_egl PROPERTIES OUTPUT_NAME EGL SOVERSION 1 LIBRARY_OUTPUT_DIRECTORY mock)
add_dependencies(vkongl-tests dying_egl)

file(GLOB entries CONFIGURE_DEPENDS LIST_DIRECTORIES true RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
file(GLOB own_builds CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
list(REMOVE_ITEM entries support)
foreach(entry IN LISTS entries)
  if(${entry}/CMakeLists.txt IN_LIST own_builds)
    add_subdirectory(${entry})
  elseif(IS_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/${entry})
    file(GLOB sources CONFIGURE_DEPENDS ${entry}/*.c)
    target_sources(vkongl-tests PRIVATE ${sources})
  endif()
endforeach()
