add_executable(smm-lab)
smm_configure(smm-lab cli)
smm_add_folders(smm-lab .)
target_link_libraries(smm-lab PRIVATE smm-ranked smm_config smm_datasets smm_generator
                      smm_evaluation OpenMP::OpenMP_CXX)
