if(SMM_BUILD_C)
  smm_add_tests(c_tests smm::c GTest::gmock)
endif()
