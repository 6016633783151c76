polychain_layer(kernel)

pkg_check_modules(MPFR REQUIRED IMPORTED_TARGET mpfr)
target_link_libraries(polychain_kernel PRIVATE PkgConfig::MPFR)
