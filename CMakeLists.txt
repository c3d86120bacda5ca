cmake_minimum_required(VERSION 3.22)
project(smm VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Linear programming by the Surface Movement Method")

option(SMM_BUILD_PROGRAMS "Build the program smm" ${PROJECT_IS_TOP_LEVEL})
option(SMM_BUILD_LAB "Build generate, tune and evaluate; needs HDF5 and toml++" ${SMM_BUILD_PROGRAMS})
option(SMM_BUILD_TRAINER "Build train; needs the lab and LibTorch" ${SMM_BUILD_LAB})
option(SMM_WITH_MPI "Let the lab and the trainer run under mpirun" ${SMM_BUILD_LAB})
option(SMM_STATIC_RUNTIME "Link the C++ runtime into smm, which then starts sooner" ON)
option(SMM_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(SMM_WARNINGS_AS_ERRORS "Treat warnings in the source as errors" OFF)

include(cmake/Targets.cmake)

add_subdirectory(src)
if(SMM_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
