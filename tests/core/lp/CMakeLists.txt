find_package(ZLIB REQUIRED)
smm_add_tests(lp_tests smm_oracles ZLIB::ZLIB)
