find_package(benchmark REQUIRED)

# A program from one source file. It is linked like the command, so that times compare.
function(polychain_bench_program source)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  set_target_properties(${name} PROPERTIES POLYCHAIN_PREFER_STATIC ON)
  polychain_configure(${name})
  target_link_libraries(${name} PRIVATE polychain polychain_allocator ${ARGN})
  add_dependencies(benchmarks ${name})
endfunction()
add_custom_target(benchmarks)

# The harness drives these.
polychain_bench_program(milling.cpp)
polychain_bench_program(model_calls.cpp)
polychain_bench_program(phases.cpp)
polychain_bench_program(product_phases.cpp)

# The algebra of any dimension; docs/polyhedra.md and docs/collector.md say how to run these.
find_library(PPL_LIBRARY ppl REQUIRED)
polychain_bench_program(versus_ppl.cpp ${PPL_LIBRARY})
polychain_bench_program(learning.cpp)

# The harness runs each of these without arguments, and copies its figures into the report.
file(GLOB sources CONFIGURE_DEPENDS *_bench.cpp)
foreach(source IN LISTS sources)
  polychain_bench_program(${source} benchmark::benchmark_main)
endforeach()

# It loads only the C library, so that it starts as soon as any program would.
add_executable(file_floor file_floor.cpp)
target_compile_features(file_floor PRIVATE cxx_std_20)
target_compile_options(file_floor PRIVATE ${POLYCHAIN_WARNINGS})
target_include_directories(file_floor PRIVATE ${PROJECT_SOURCE_DIR})
target_link_options(file_floor PRIVATE -static-libstdc++ -static-libgcc -Wl,--as-needed)
add_dependencies(benchmarks file_floor)

# For python_call.py. It has the system's allocator, as Python and the library's users do.
add_executable(boolean_call boolean_call.cpp)
polychain_configure(boolean_call)
target_link_libraries(boolean_call PRIVATE polychain)

add_executable(corefinement EXCLUDE_FROM_ALL corefinement.cpp)
target_compile_features(corefinement PRIVATE cxx_std_20)
target_compile_options(corefinement PRIVATE -frounding-math)
target_link_libraries(corefinement PRIVATE PkgConfig::GMP mpfr)
