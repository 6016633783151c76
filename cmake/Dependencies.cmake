find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(TBB 2021 REQUIRED)
find_package(fmt REQUIRED)

# Makes the target PkgConfig::<name> from pkg-config modules. A program that has the property
# POLYCHAIN_PREFER_STATIC gets their static libraries where those exist: loading shared ones is a
# good part of the time that a small model takes.
function(polychain_find_modules name)
  pkg_check_modules(${name} REQUIRED IMPORTED_TARGET ${ARGN})
  set_property(GLOBAL APPEND PROPERTY POLYCHAIN_MODULES ${ARGN}) # For the installed package.
  set(libraries)
  foreach(shared IN LISTS ${name}_LINK_LIBRARIES)
    string(REGEX REPLACE "\\.so$" ".a" static ${shared})
    if(EXISTS ${static} AND NOT static MATCHES "/libm\\.a$")
      list(APPEND libraries
        "$<IF:$<BOOL:$<TARGET_PROPERTY:POLYCHAIN_PREFER_STATIC>>,${static},${shared}>")
    else()
      list(APPEND libraries ${shared})
    endif()
  endforeach()
  set_target_properties(PkgConfig::${name} PROPERTIES INTERFACE_LINK_LIBRARIES "${libraries}")
endfunction()

polychain_find_modules(GMP gmpxx gmp)

find_program(CCACHE ccache)
if(CCACHE AND PROJECT_IS_TOP_LEVEL AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()
