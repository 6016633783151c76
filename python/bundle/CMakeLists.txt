# What a wheel holds beside the Python package: the command, and for scripts/wheel, what leads
# auditwheel to the libraries that are loaded on demand.
option(POLYCHAIN_BUNDLE "Prepare a wheel for scripts/wheel" OFF)

# With the version in it, since a prefix may hold a different one for each Python.
set(command_folder polychain.scripts/${PROJECT_VERSION})

add_executable(polychain_launcher launcher.cpp)
target_compile_features(polychain_launcher PRIVATE cxx_std_20)
target_compile_options(polychain_launcher PRIVATE -fno-exceptions ${POLYCHAIN_WARNINGS})
target_compile_definitions(polychain_launcher PRIVATE
  POLYCHAIN_COMMAND="${command_folder}/polychain")
target_link_options(polychain_launcher PRIVATE LINKER:--as-needed)

if(NOT SKBUILD)
  return()
endif()
install(TARGETS polychain_cli RUNTIME DESTINATION ${command_folder})
install(PROGRAMS $<TARGET_FILE:polychain_launcher> RENAME polychain
  DESTINATION ${SKBUILD_SCRIPTS_DIR})

if(NOT POLYCHAIN_BUNDLE)
  return()
endif()
# auditwheel sees only what is linked, so each gets an empty library that links it, which
# SharedLibrary loads. libpq and PROJ stay out: they would bring TLS and Kerberos libraries that get
# no security updates here, and PROJ a database larger than the wheel.
file(CONFIGURE OUTPUT empty.cpp CONTENT "")
foreach(module IN ITEMS fontconfig freetype2 harfbuzz sqlite3)
  get_property(library GLOBAL PROPERTY POLYCHAIN_ON_DEMAND_${module})
  polychain_soname(${library} soname)
  add_library(bundled_${module} MODULE ${CMAKE_CURRENT_BINARY_DIR}/empty.cpp)
  set_target_properties(bundled_${module} PROPERTIES
    PREFIX "" OUTPUT_NAME polychain-${soname} SUFFIX "")
  target_link_libraries(bundled_${module} PRIVATE -Wl,--no-as-needed ${library} -Wl,--as-needed)
  install(TARGETS bundled_${module} LIBRARY DESTINATION polychain.libs)
endforeach()

find_path(POLYCHAIN_FONTS LiberationSans-Regular.ttf PATHS /usr/share/fonts/truetype/liberation
  REQUIRED)
install(DIRECTORY ${POLYCHAIN_FONTS}/ DESTINATION polychain.libs/fonts)
install(FILES fonts.conf DESTINATION polychain.libs)
