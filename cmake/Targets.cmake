# What every target of the project shares.

set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# -fno-fast-math, below, does not keep -Ofast from linking in code that flushes subnormal numbers.
foreach(kind "" _RELEASE _RELWITHDEBINFO _MINSIZEREL _DEBUG)
  string(REPLACE -Ofast -O3 CMAKE_CXX_FLAGS${kind} "${CMAKE_CXX_FLAGS${kind}}")
endforeach()

find_package(fmt REQUIRED)
find_package(Threads REQUIRED)

# Gives a target the language level, the arithmetic, the warnings and the headers that its
# folder may use.
function(smm_configure target folder)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_link_libraries(${target} PRIVATE smm_folder::${folder})
  # The proofs need IEEE arithmetic, whatever a parent project asks for. These come after its flags.
  target_compile_options(${target} PRIVATE -fno-fast-math -fno-math-errno -Wall -Wextra -Wshadow)
  # Otherwise start-up code is linked in that flushes the whole process's subnormal numbers to zero.
  target_link_options(${target} PRIVATE -fno-fast-math -fno-unsafe-math-optimizations)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\.")
    # GCC 12 sees an overlap in "text" + std::string where there is none.
    target_compile_options(${target} PRIVATE -Wno-restrict)
  endif()
  if(SMM_WARNINGS_AS_ERRORS)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
endfunction()

# Adds to a target every source directly in the given folders. With SMM_UNITY_BUILD, each folder is
# compiled as one file, so the private names of its sources must differ.
function(smm_add_folders target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${SMM_UNITY_BUILD} UNITY_BUILD_MODE GROUP)
  foreach(folder IN LISTS ARGN)
    file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.cpp)
    target_sources(${target} PRIVATE ${sources})
    string(MAKE_C_IDENTIFIER ${folder} group)
    foreach(source IN LISTS sources)
      # Highway includes such a source again for each instruction set.
      file(STRINGS ${source} is_kernel REGEX "^#define HWY_TARGET_INCLUDE")
      if(NOT is_kernel)
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
      endif()
    endforeach()
  endforeach()
endfunction()
