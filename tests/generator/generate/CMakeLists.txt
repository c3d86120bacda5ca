if(SMM_BUILD_LAB)
  smm_add_tests(generate-tests smm_generator)
endif()
