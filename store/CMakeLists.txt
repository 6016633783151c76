polychain_layer(store topology)

find_package(nlohmann_json 3 REQUIRED)
polychain_find_modules(CHECKSUMS zlib)
target_link_libraries(polychain_store
  PRIVATE PkgConfig::CHECKSUMS $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> ${CMAKE_DL_LIBS})

# Gives one source file the headers of a library, and the name under which to load it on first use.
# Linking these would make every program slow to start.
function(polychain_load_on_demand source module)
  pkg_check_modules(${module} ${ARGN} ${module})
  if(NOT ${module}_FOUND)
    return()
  endif()
  list(GET ${module}_LINK_LIBRARIES 0 library)
  file(REAL_PATH ${library} library)
  string(REGEX MATCH "lib[a-z0-9]+\\.so(\\.[0-9]+)?" soname ${library})
  set_source_files_properties(${source} PROPERTIES
    COMPILE_DEFINITIONS POLYCHAIN_SONAME="${soname}"
    INCLUDE_DIRECTORIES "${${module}_INCLUDE_DIRS}")
endfunction()

option(POLYCHAIN_WITH_POSTGRESQL "Support PostgreSQL if the headers of libpq are there" ON)
polychain_load_on_demand(sqlite.cpp sqlite3 REQUIRED)
polychain_load_on_demand(reprojection.cpp proj REQUIRED)
if(POLYCHAIN_WITH_POSTGRESQL)
  polychain_load_on_demand(postgresql.cpp libpq)
endif()
