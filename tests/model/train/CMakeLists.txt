if(SMM_BUILD_TRAINER)
  smm_add_tests(train-tests smm_train smm_generator)
endif()
