if(SMM_BUILD_LAB)
  find_package(HDF5 REQUIRED COMPONENTS C)
  smm_add_tests(datasets-tests smm_datasets HDF5::HDF5)
endif()
