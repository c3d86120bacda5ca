add_library(smm_cluster STATIC)
smm_configure(smm_cluster cli)
if(SMM_WITH_MPI)
  find_package(MPI REQUIRED COMPONENTS C)
  target_sources(smm_cluster PRIVATE mpi_session.cpp)
  # Only MPI's C interface is used; its old C++ bindings would need a library of their own.
  target_compile_definitions(smm_cluster PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(smm_cluster PRIVATE MPI::MPI_C smm_launch Threads::Threads)
else()
  target_sources(smm_cluster PRIVATE lone_session.cpp)
endif()

# What smm-lab and smm-train share beyond smm-cli.
add_library(smm-ranked STATIC ranked_program.cpp)
smm_configure(smm-ranked cli)
target_link_libraries(smm-ranked PUBLIC smm-cli PRIVATE smm_cluster smm_launch OpenMP::OpenMP_CXX)
