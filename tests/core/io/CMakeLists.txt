find_package(ZLIB REQUIRED)
smm_add_tests(io_tests ZLIB::ZLIB)
