find_package(ZLIB REQUIRED)
smm_add_tests(eigen-tests smm_eigen ZLIB::ZLIB)
