if(SMM_BUILD_LAB)
  smm_add_tests(config-tests smm_config)
endif()
