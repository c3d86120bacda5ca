smm_add_tests(model-tests)
