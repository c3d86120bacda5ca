find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(ZLIB REQUIRED)
include(${CMAKE_CURRENT_LIST_DIR}/Metis.cmake)

# Eigen's headers, for our own targets. Only Options::threads may start threads, so Eigen does not.
add_library(smm_eigen INTERFACE)
target_link_libraries(smm_eigen INTERFACE Eigen3::Eigen)
target_compile_definitions(smm_eigen INTERFACE EIGEN_DONT_PARALLELIZE)

# The solver. It links neither LibTorch nor HDF5 nor MPI.
add_library(smm STATIC)
add_library(smm::smm ALIAS smm)
target_compile_features(smm PUBLIC cxx_std_20)
target_include_directories(smm PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(smm PRIVATE fmt::fmt OpenMP::OpenMP_CXX Threads::Threads ZLIB::ZLIB smm::metis)

# Highway's headers alone: see core/support/instruction_set.hpp.
add_library(smm_highway INTERFACE)
target_include_directories(smm_highway SYSTEM INTERFACE
                           $<TARGET_PROPERTY:hwy::hwy,INTERFACE_INCLUDE_DIRECTORIES>)
# No kernel needs AVX3_DL, and Highway 1.0.3 does not compile where -march makes it the baseline.
target_compile_definitions(smm_highway INTERFACE
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_AVX3_DL|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

# Compiles the sources of these paths, which may use what the folder may, into the solver.
function(smm_add_to_library folder)
  add_library(smm_${folder} OBJECT)
  smm_configure(smm_${folder} ${folder})
  smm_add_folders(smm_${folder} ${ARGN})
  set_target_properties(smm_${folder} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(smm_${folder} PRIVATE -fno-semantic-interposition)
  target_link_libraries(smm_${folder} PRIVATE fmt::fmt OpenMP::OpenMP_CXX smm_eigen smm_highway)
  target_sources(smm PRIVATE $<TARGET_OBJECTS:smm_${folder}>)
endfunction()

smm_add_to_library(support core/support)
smm_add_to_library(lp core/lp core/lp/presolve)
smm_add_to_library(io core/io core/io/formats)
smm_add_to_library(proof core/proof)
smm_add_to_library(simplex core/simplex core/simplex/small core/simplex/precise
                   core/simplex/family)
smm_add_to_library(interior core/interior)
smm_add_to_library(surface core/surface core/surface/image)
smm_add_to_library(model model model/family)
smm_add_to_library(infer infer infer/starts infer/batch infer/batch/gpu infer/learn)

# Eigen's dense kernels for one instruction set. They are always optimised, so that no inline function
# of the standard library is left with instructions that the processor may lack.
function(smm_add_dense_kernels set)
  add_library(smm_dense_${set} OBJECT core/interior/dense/dense_kernels.cpp)
  smm_configure(smm_dense_${set} interior)
  set_target_properties(smm_dense_${set} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_definitions(smm_dense_${set} PRIVATE SMM_DENSE_KERNELS=${set}_dense_kernels
                             Eigen=smm_eigen_${set} NDEBUG)
  # GCC 12 sees uninitialised values in its own intrinsics.
  target_compile_options(smm_dense_${set} PRIVATE -O3 -fno-sanitize=all ${ARGN}
                         $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized -Wno-uninitialized>)
  target_link_libraries(smm_dense_${set} PRIVATE smm_eigen)
  target_sources(smm PRIVATE $<TARGET_OBJECTS:smm_dense_${set}>)
endfunction()

smm_add_dense_kernels(baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  smm_add_dense_kernels(avx2 -mavx2 -mfma)
  smm_add_dense_kernels(avx512 -mavx512f -mavx512dq -mavx512vl -mfma)
endif()

target_link_libraries(smm_interior PRIVATE smm::metis)
target_link_libraries(smm_io PRIVATE ZLIB::ZLIB)
target_link_libraries(smm_model PRIVATE nlohmann_json::nlohmann_json)
include(${PROJECT_SOURCE_DIR}/cmake/EmbedModel.cmake)
smm_embed_model(smm_model ${CMAKE_CURRENT_SOURCE_DIR}/model/shipped.safetensors)
