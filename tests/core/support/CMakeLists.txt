find_package(ZLIB REQUIRED)
smm_add_tests(support_tests ZLIB::ZLIB)
