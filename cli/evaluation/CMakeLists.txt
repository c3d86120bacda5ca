# Tuning and evaluation.
add_library(smm_evaluation STATIC)
smm_configure(smm_evaluation cli)
smm_add_folders(smm_evaluation .)
target_link_libraries(smm_evaluation PUBLIC smm smm_eigen smm_generator PRIVATE fmt::fmt)
