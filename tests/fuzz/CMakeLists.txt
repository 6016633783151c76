file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/(fuzzer|seeds_test)\\.cpp$")
add_library(fuzz_targets STATIC ${sources} ${PROJECT_SOURCE_DIR}/cli/option_values.cpp)
target_link_libraries(fuzz_targets PUBLIC polychain)

add_executable(fuzz_test seeds_test.cpp)
target_link_libraries(fuzz_test PRIVATE fuzz_targets GTest::gtest_main)
gtest_discover_tests(fuzz_test DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 300)

# Only the preset asan can link this. The linter needs to know it in any build.
add_executable(fuzzer EXCLUDE_FROM_ALL fuzzer.cpp)
target_link_libraries(fuzzer PRIVATE fuzz_targets)
target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)

foreach(target fuzz_targets fuzz_test fuzzer)
  polychain_configure(${target})
  # The fuzzer is to be guided by the library's branches, and not by those of the oracle.
  target_compile_options(${target} PRIVATE -O0
    $<$<CXX_COMPILER_ID:Clang>:-fno-sanitize=fuzzer-no-link>)
endforeach()
