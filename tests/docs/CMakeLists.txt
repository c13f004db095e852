add_test(NAME support_page COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/support_page.py)
set_tests_properties(support_page PROPERTIES LABELS no-gl)
