# Whole programs on the driver, as a user runs them.
find_program(PYTEST NAMES pytest-3 pytest)
if(NOT PYTEST)
  add_test(NAME clients COMMAND ${CMAKE_COMMAND} -E echo "SKIP clients: needs pytest")
  set_tests_properties(clients PROPERTIES SKIP_REGULAR_EXPRESSION "SKIP")
  return()
endif()

function(client_tests name)
  add_test(NAME clients.${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
           COMMAND ${PYTEST} -q -p no:cacheprovider --tb=short test_${name}.py
                   --build=${PROJECT_BINARY_DIR} --basetemp=${CMAKE_CURRENT_BINARY_DIR}/${name})
  set_tests_properties(clients.${name} PROPERTIES LABELS "${ARGN}"
    ENVIRONMENT "PYTHONPATH=${PROJECT_SOURCE_DIR}/scripts;PYTHONDONTWRITEBYTECODE=1")
endfunction()

if(VKONGL_SAMPLES)
  client_tests(samples)
endif()
# A program that is built without a sanitizer cannot load a driver that is built with one.
if(NOT VKONGL_SANITIZE)
  add_library(frozen_clock MODULE frozen_clock.c)
  client_tests(programs)
  set_property(TEST clients.programs APPEND PROPERTY
               ENVIRONMENT FROZEN_CLOCK=$<TARGET_FILE:frozen_clock>)
  client_tests(install no-gl)
  client_tests(scripts no-gl)
  client_tests(direct3d large)
  client_tests(ffmpeg large)
  client_tests(toolkits large)
  client_tests(webgpu large)
endif()
