polychain_layer(kernel)

polychain_find_modules(MPFR mpfr)
target_link_libraries(polychain_kernel PRIVATE PkgConfig::MPFR)
