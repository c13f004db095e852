# What each way round a lack of slots costs. It is no test, since it measures time.
add_executable(bench-detours detours.c ../descriptor/pairs.c ../descriptor/probe.c)
target_link_libraries(bench-detours PRIVATE vkongl_test_support)
