add_library(smm_plot STATIC)
smm_configure(smm_plot cli)
smm_add_folders(smm_plot .)
target_link_libraries(smm_plot PUBLIC smm smm_eigen PRIVATE fmt::fmt)
