# Nothing here is built by default: the target is smm-bench, and bench/run drives what it builds.

# For bench/density_study, which needs no peers.
add_executable(smm-image-cost EXCLUDE_FROM_ALL image_cost/main.cpp)
smm_configure(smm-image-cost bench)
set_target_properties(smm-image-cost PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(smm-image-cost PRIVATE smm_generator fmt::fmt)

find_package(PkgConfig REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
pkg_check_modules(CLP QUIET IMPORTED_TARGET clp)
find_library(GLPK_LIBRARY glpk)
if(NOT CLP_FOUND OR NOT GLPK_LIBRARY)
  message(STATUS "No benchmarks: they need Clp and GLPK")
  return()
endif()

# The generator's library is not position-independent, so two of its sources are compiled again.
add_library(smm-bench MODULE EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/generator/random_problems.cpp
            ${PROJECT_SOURCE_DIR}/generator/held_out_kinds.cpp)
smm_configure(smm-bench bench)
smm_add_folders(smm-bench native)
target_include_directories(smm-bench PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(smm-bench PRIVATE smm_ranks smm_highway PkgConfig::CLP ${GLPK_LIBRARY} OpenMP::OpenMP_CXX)
# Also makes calls within the module direct, as they are in a program.
target_link_options(smm-bench PRIVATE
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/native/exports.map)

add_executable(smm-split-solve EXCLUDE_FROM_ALL split_solve/main.cpp)
smm_configure(smm-split-solve bench)
set_target_properties(smm-split-solve PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(smm-split-solve PRIVATE smm-cli smm_generator smm_cluster fmt::fmt)
add_dependencies(smm-bench smm-program smm-split-solve)
