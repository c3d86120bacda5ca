# Answers that owe nothing to the solver, for the tests of several folders.
find_package(Eigen3 REQUIRED NO_MODULE)
find_library(GLPK_LIBRARY glpk REQUIRED)

add_library(smm_oracles STATIC)
smm_configure(smm_oracles bench)
smm_add_folders(smm_oracles .)
target_include_directories(smm_oracles PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_compile_options(smm_oracles PRIVATE ${SMM_TEST_OPTIONS})
target_link_libraries(smm_oracles PRIVATE smm fmt::fmt GTest::gtest Eigen3::Eigen ${GLPK_LIBRARY})
