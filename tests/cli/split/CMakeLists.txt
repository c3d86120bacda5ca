if(SMM_BUILD_LAB)
  smm_add_tests(split-tests smm-cli smm_oracles smm_generator Threads::Threads)
endif()
