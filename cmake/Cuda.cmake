# The option SMM_WITH_CUDA, and the one source that needs NVIDIA's compiler. That has a rule of its
# own, since CMake knows C++20 for CUDA only from 3.25.2.

find_program(SMM_NVCC nvcc DOC "NVIDIA's compiler, from version 12")
find_path(SMM_DLPACK_DIR dlpack/dlpack.h DOC "DLPack's header, for the Python package with CUDA")
set(SMM_CUDA_ARCHITECTURES 80 90 CACHE STRING "The GPUs to compile for; later ones run the last")

# Products are not fused into sums, which the checker's exact sums rely on.
set(nvcc ${SMM_NVCC} -ccbin ${CMAKE_CXX_COMPILER} -std=c++20 -O3 --fmad=false
         --expt-relaxed-constexpr -Xcompiler=-fPIC)

# An nvcc that refuses this C++ compiler must not break a build that has not asked for it.
set(has_cuda OFF)
if(NOT DEFINED SMM_WITH_CUDA AND SMM_NVCC AND (SMM_DLPACK_DIR OR NOT SMM_BUILD_PYTHON))
  file(WRITE ${PROJECT_BINARY_DIR}/CMakeFiles/has_cuda.cu "#include <functional>\n")
  execute_process(COMMAND ${nvcc} -c has_cuda.cu RESULT_VARIABLE failure OUTPUT_QUIET ERROR_QUIET
                  WORKING_DIRECTORY ${PROJECT_BINARY_DIR}/CMakeFiles)
  if(NOT failure)
    set(has_cuda ON)
  endif()
endif()
option(SMM_WITH_CUDA "Let solve_many run on an NVIDIA GPU; needs nvcc" ${has_cuda})
message(STATUS "smm with CUDA: ${SMM_WITH_CUDA}")
if(NOT SMM_WITH_CUDA)
  return()
endif()

find_program(SMM_NVCC nvcc REQUIRED)
file(REAL_PATH ${SMM_NVCC} toolkit)
cmake_path(GET toolkit PARENT_PATH toolkit)
find_library(SMM_CUDA_RUNTIME cudart_static REQUIRED HINTS ${toolkit}/.. PATH_SUFFIXES lib64 lib)

foreach(architecture IN LISTS SMM_CUDA_ARCHITECTURES)
  list(APPEND nvcc -gencode=arch=compute_${architecture},code=sm_${architecture})
endforeach()
list(GET SMM_CUDA_ARCHITECTURES -1 last)
list(APPEND nvcc -gencode=arch=compute_${last},code=compute_${last})
if(SMM_WARNINGS_AS_ERRORS)
  list(APPEND nvcc --Werror=all-warnings)
endif()

set(source ${PROJECT_SOURCE_DIR}/infer/batch/gpu/cuda.cu)
set(object ${PROJECT_BINARY_DIR}/CMakeFiles/cuda.o)
set(includes $<TARGET_PROPERTY:smm_infer_headers,INTERFACE_INCLUDE_DIRECTORIES>)
add_custom_command(OUTPUT ${object} DEPENDS ${source} DEPFILE ${object}.d COMMAND_EXPAND_LISTS VERBATIM
  COMMAND ${nvcc} "-I$<JOIN:${includes},;-I>" -MD -MF ${object}.d -c ${source} -o ${object}
  COMMENT "Building CUDA object infer/batch/gpu/cuda.cu")
target_sources(smm PRIVATE ${object})
target_compile_definitions(smm_infer PRIVATE SMM_WITH_CUDA)
# Then a program that never calls solve_many links none of this.
set_source_files_properties(infer/batch/solve_many.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# The runtime is static and loads the driver on its first call, so all runs where there is none.
target_link_libraries(smm PRIVATE $<BUILD_INTERFACE:${SMM_CUDA_RUNTIME}>
                      $<INSTALL_INTERFACE:smm::cuda_runtime> ${CMAKE_DL_LIBS} rt)
