if(SMM_BUILD_LAB)
  smm_add_tests(infer_tests smm_oracles smm_generator smm_evaluation Threads::Threads)
endif()
