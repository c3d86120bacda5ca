if(SMM_BUILD_PROGRAMS)
  smm_add_tests(plot_tests smm_plot smm_oracles)
endif()
