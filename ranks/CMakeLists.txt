# For the programs that run under mpirun. The solver library knows no ranks.
add_library(smm_ranks STATIC)
smm_configure(smm_ranks ranks)
smm_add_folders(smm_ranks .)
set_target_properties(smm_ranks PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_link_libraries(smm_ranks PUBLIC smm PRIVATE OpenMP::OpenMP_CXX)
