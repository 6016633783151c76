polychain_layer(topology io)

find_package(nlohmann_json 3 REQUIRED)
polychain_find_modules(CHECKSUMS zlib)
target_link_libraries(polychain_topology
  PRIVATE PkgConfig::CHECKSUMS $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
