find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(ZLIB REQUIRED)

# Eigen's headers, for our own targets. Only Options::threads may start threads, so Eigen does not.
add_library(smm_eigen INTERFACE)
target_link_libraries(smm_eigen INTERFACE Eigen3::Eigen)
target_compile_definitions(smm_eigen INTERFACE EIGEN_DONT_PARALLELIZE)

# The solver. It links neither LibTorch nor HDF5 nor MPI.
add_library(smm STATIC)
add_library(smm::smm ALIAS smm)
smm_configure(smm)
smm_add_folders(smm core/support core/lp core/lp/formats core/lp/presolve core/surface core/surface/vertex
                core/surface/small core/surface/precise core/image model infer)
set_target_properties(smm PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(smm PRIVATE -fno-semantic-interposition)
target_include_directories(smm PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
# Highway's headers alone: see core/support/instruction_set.hpp.
target_include_directories(smm SYSTEM PRIVATE $<TARGET_PROPERTY:hwy::hwy,INTERFACE_INCLUDE_DIRECTORIES>)
# No kernel needs AVX3_DL, and Highway 1.0.3 does not compile where -march makes it the baseline.
target_compile_definitions(smm PRIVATE
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_AVX3_DL|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
target_link_libraries(smm PRIVATE fmt::fmt OpenMP::OpenMP_CXX ZLIB::ZLIB
                      $<BUILD_INTERFACE:smm_eigen> $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
include(${PROJECT_SOURCE_DIR}/cmake/EmbedModel.cmake)
smm_embed_model(smm ${CMAKE_CURRENT_SOURCE_DIR}/model/shipped.safetensors)
