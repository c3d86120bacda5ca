if(SMM_BUILD_PYTHON AND SMM_BUILD_TRAINER)
  smm_add_pytest(StoredFiles .)
endif()
