if(SMM_BUILD_LAB)
  smm_add_tests(learn_tests smm_oracles smm_generator smm_eigen)
endif()
