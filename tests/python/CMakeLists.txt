if(SMM_BUILD_PYTHON)
  smm_add_pytest(Python .)
endif()
