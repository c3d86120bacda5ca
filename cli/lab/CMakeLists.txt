add_executable(smm-lab)
smm_configure(smm-lab)
smm_add_folders(smm-lab .)
target_link_libraries(smm-lab PRIVATE smm-team smm_config smm_datasets smm_generator
                      smm_lab OpenMP::OpenMP_CXX)
