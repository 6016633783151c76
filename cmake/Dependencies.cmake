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

include(${PROJECT_SOURCE_DIR}/cmake/Soname.cmake)

# Gives one source file the headers of a library, and the name under which to load it on first use.
# Linking these would make every program slow to start.
function(polychain_load_on_demand source module)
  pkg_check_modules(${module} ${ARGN} ${module})
  if(NOT ${module}_FOUND)
    return()
  endif()
  list(GET ${module}_LINK_LIBRARIES 0 library)
  polychain_soname(${library} soname)
  set_source_files_properties(${source} PROPERTIES
    COMPILE_DEFINITIONS POLYCHAIN_SONAME="${soname}"
    INCLUDE_DIRECTORIES "${${module}_INCLUDE_DIRS}")
endfunction()

polychain_find_modules(GMP gmpxx gmp)

# Only its headers are used, so neither the program nor a user of the library links it.
pkg_check_modules(HWY REQUIRED libhwy>=1.0.3)

find_program(CCACHE ccache)
if(CCACHE AND PROJECT_IS_TOP_LEVEL AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()
