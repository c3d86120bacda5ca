find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)

add_library(smm_datasets STATIC)
smm_configure(smm_datasets datasets)
smm_add_folders(smm_datasets .)
target_link_libraries(smm_datasets PUBLIC smm PRIVATE fmt::fmt HDF5::HDF5)
