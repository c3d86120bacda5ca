if(SMM_BUILD_TRAINER)
  smm_add_tests(train-tests smm_train smm_generator smm_eigen)
  # Its prelude must come before all else.
  set_source_files_properties(core_looks_test.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  find_package(Torch REQUIRED)
  target_link_libraries(train-tests PRIVATE ${TORCH_LIBRARIES})
endif()
