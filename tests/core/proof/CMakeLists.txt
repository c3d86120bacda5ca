find_package(ZLIB REQUIRED)
smm_add_tests(proof_tests smm_oracles ZLIB::ZLIB)
