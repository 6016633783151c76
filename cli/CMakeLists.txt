find_package(CLI11 2 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)
list(FILTER sources EXCLUDE REGEX "/allocator\\.cpp$")
add_executable(polychain_cli ${sources})
set_target_properties(polychain_cli PROPERTIES OUTPUT_NAME polychain POLYCHAIN_PREFER_STATIC ON)
polychain_configure(polychain_cli)
target_compile_definitions(polychain_cli PRIVATE POLYCHAIN_VERSION="${PROJECT_VERSION}")
# Nothing here is hot, and CLI11 is slow to compile with more.
target_compile_options(polychain_cli PRIVATE $<IF:$<CONFIG:Debug>,-O0,-O1>)
target_link_libraries(polychain_cli PRIVATE polychain CLI11::CLI11 nlohmann_json::nlohmann_json)

# The benchmarks link this too. Sanitizers bring their own allocator.
add_library(polychain_allocator OBJECT allocator.cpp)
target_compile_features(polychain_allocator PRIVATE cxx_std_20)
target_include_directories(polychain_allocator PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(polychain_cli PRIVATE polychain_allocator)
find_library(MIMALLOC mimalloc)
string(TOUPPER "CMAKE_CXX_FLAGS_${CMAKE_BUILD_TYPE}" type_flags)
if(MIMALLOC AND CMAKE_SYSTEM_NAME STREQUAL "Linux"
    AND NOT "${CMAKE_CXX_FLAGS} ${${type_flags}}" MATCHES "-fsanitize")
  target_link_libraries(polychain_allocator PUBLIC ${MIMALLOC} ${CMAKE_DL_LIBS})
  target_compile_definitions(polychain_allocator PRIVATE POLYCHAIN_WITH_MIMALLOC)
endif()
