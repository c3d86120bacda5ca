if(SMM_BUILD_LAB)
  find_package(ZLIB REQUIRED)
  smm_add_tests(generator_tests smm_oracles smm_generator ZLIB::ZLIB)
endif()
