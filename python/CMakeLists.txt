# The Python package is put together in <build>/python/polychain/, where the tests import it.
if(DEFINED Python3_EXECUTABLE AND NOT DEFINED Python_EXECUTABLE)
  set(Python_EXECUTABLE ${Python3_EXECUTABLE})
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE installed OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
# pip puts nanobind in a new temporary folder for each build. With a copy in a fixed place, the
# compile command stays the same, and ccache has the bindings.
cmake_path(GET installed PARENT_PATH installed)
file(COPY ${installed}/ DESTINATION ${PROJECT_BINARY_DIR}/nanobind-copy PATTERN __pycache__ EXCLUDE)
set(nanobind_DIR ${PROJECT_BINARY_DIR}/nanobind-copy/cmake)
find_package(nanobind 3 CONFIG REQUIRED)

polychain_find_modules(PICKLES zlib)

set(package ${CMAKE_CURRENT_BINARY_DIR}/polychain)

file(GLOB sources CONFIGURE_DEPENDS *.cpp *.h)
# The module keeps to the stable ABI, so one build serves every Python from 3.10 on. What depends on
# the version is in the package nanobind-backend.
nanobind_add_module(polychain_core BACKEND_MODULE nanobind_backend NOMINSIZE NB_SUPPRESS_WARNINGS
  ${sources})
# Python would prefer a module for its own version, which an earlier build may have left here.
file(REMOVE ${package}/_core${NB_SUFFIX})
polychain_configure(polychain_core)
set_target_properties(polychain_core PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
target_compile_definitions(polychain_core PRIVATE POLYCHAIN_VERSION="${PROJECT_VERSION}")
# Nothing here is hot, and bindings are slow to compile with more.
target_compile_options(polychain_core PRIVATE -O1)
target_link_libraries(polychain_core PRIVATE polychain PkgConfig::PICKLES)
# Calls within the library then go straight to their target.
target_link_options(polychain_core PRIVATE LINKER:--exclude-libs,ALL)

file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
  polychain/*.py polychain/py.typed)
foreach(module IN LISTS modules)
  configure_file(${module} ${module} COPYONLY)
endforeach()

nanobind_add_stub(polychain_python MODULE polychain._core OUTPUT ${package}/_core.pyi
  PYTHON_PATH ${CMAKE_CURRENT_BINARY_DIR} DEPENDS polychain_core INCLUDE_PRIVATE)

if(SKBUILD)
  install(TARGETS polychain_core LIBRARY DESTINATION polychain)
  install(FILES ${package}/_core.pyi DESTINATION polychain)
endif()

if(POLYCHAIN_BUILD_CLI)
  add_subdirectory(bundle)
endif()
