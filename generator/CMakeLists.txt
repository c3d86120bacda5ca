add_library(smm_generator STATIC)
smm_configure(smm_generator generator)
smm_add_folders(smm_generator .)
target_link_libraries(smm_generator PUBLIC smm smm_datasets smm_ranks PRIVATE fmt::fmt OpenMP::OpenMP_CXX)
