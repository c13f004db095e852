configure_file(released/cache-1.bin cache-1.bin COPYONLY)

# Python cannot load a driver that is built with a sanitizer.
if(VKONGL_SANITIZE)
  return()
endif()
foreach(name versions released profiles)
  add_test(NAME offers.${name}
           COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/check_${name}.py)
  set_tests_properties(offers.${name} PROPERTIES LABELS any-lane ENVIRONMENT
    "PYTHONPATH=${PROJECT_SOURCE_DIR}/scripts;PYTHONDONTWRITEBYTECODE=1;BUILD=${PROJECT_BINARY_DIR};REGISTRY=${VULKAN_REGISTRY}")
endforeach()
