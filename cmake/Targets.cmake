set(POLYCHAIN_WARNINGS -Wall -Wextra $<$<BOOL:${POLYCHAIN_WERROR}>:-Werror>)

# Settings for all code of this project, none of which reach its users.
function(polychain_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target}
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    PRIVATE ${PROJECT_SOURCE_DIR})
  # Fused multiply-adds would make heuristics, and so the cells, differ between platforms.
  target_compile_options(${target} PRIVATE -ffp-contract=off -fno-math-errno ${POLYCHAIN_WARNINGS})
  target_link_libraries(${target} PUBLIC PkgConfig::GMP PRIVATE TBB::tbb fmt::fmt Threads::Threads)
endfunction()

# Makes the sources in and below the current folder the library polychain_<name>, on top of the given layers.
function(polychain_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)
  add_library(polychain_${name} STATIC ${sources})
  polychain_configure(polychain_${name})
  # A vector kernel includes itself once for each instruction set, so it is a unit of its own.
  list(FILTER sources INCLUDE REGEX "_simd\\.cpp$")
  set_property(SOURCE ${sources} PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
  set_property(SOURCE ${sources} PROPERTY INCLUDE_DIRECTORIES ${HWY_INCLUDE_DIRS})
  # One set of objects serves programs and shared libraries, such as the Python module. Without the
  # option, GCC would no longer inline the library's functions into each other.
  set_target_properties(polychain_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(polychain_${name} PRIVATE -fno-semantic-interposition)
  if(name IN_LIST POLYCHAIN_UNOPTIMISED_LAYERS)  # With sanitizers, optimising takes most of a build.
    target_compile_options(polychain_${name} PRIVATE -O0)
  endif()
  set_property(GLOBAL APPEND PROPERTY POLYCHAIN_OBJECTS $<TARGET_OBJECTS:polychain_${name}>)
  list(TRANSFORM ARGN PREPEND polychain_)
  target_link_libraries(polychain_${name} PUBLIC ${ARGN})
endfunction()
