# Each source file is a program, which sees the library as its users do. The tests run them all.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(example_${name} ${source})
  target_link_libraries(example_${name} PRIVATE polychain::polychain)
  target_compile_options(example_${name} PRIVATE ${POLYCHAIN_WARNINGS})
  add_test(NAME example.${name} COMMAND example_${name})
endforeach()

# 60 * 20 * 4 - 2 * 4 * (32 * 3.2^2 * sin(2 pi / 64))
set_tests_properties(example.two_holes PROPERTIES PASS_REGULAR_EXPRESSION "^volume 4543\\.05\n$")
set_tests_properties(example.building PROPERTIES PASS_REGULAR_EXPRESSION
  "route > room 206 > corridor 2 > stairs 2 > stairs 1 > stairs 0 > corridor 0 > outside\n")
set_tests_properties(example.free_space PROPERTIES PASS_REGULAR_EXPRESSION
  "clear\nblocked\ngrazing\nthe flight is safe\nfree at t = 30: 6968,")
set_tests_properties(example.stored_building PROPERTIES PASS_REGULAR_EXPRESSION
  "in the office\noutside: 80\nhall: 16\noffice: 16\n")
