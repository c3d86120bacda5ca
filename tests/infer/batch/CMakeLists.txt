if(SMM_BUILD_LAB)
  smm_add_tests(batch_tests smm_oracles smm_generator)
  # The kernels of the other instruction sets, which are chosen once in a process.
  foreach(set baseline avx2)
    add_test(NAME SolveMany.${set} COMMAND batch_tests --gtest_filter=*Glpk*)
    set_tests_properties(SolveMany.${set} PROPERTIES ENVIRONMENT SMM_VECTORS=${set} LABELS solver)
  endforeach()
endif()
