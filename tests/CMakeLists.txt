find_package(GTest REQUIRED)
find_package(fmt REQUIRED)
include(GoogleTest)

set(SMM_WARNINGS_AS_ERRORS OFF)  # That is for the source alone.

# The library is what is tested. For the tests' own code, this makes building and running quickest.
set(SMM_TEST_OPTIONS -O1 -fno-sanitize=undefined)

# The tests of core and infer, which carry the label "solver".
add_custom_target(solver-tests)

# Builds the tests in this folder as one program, linked with the given libraries.
function(smm_add_tests name)
  add_executable(${name})
  smm_configure(${name} bench)
  smm_add_folders(${name} .)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_compile_options(${name} PRIVATE ${SMM_TEST_OPTIONS})
  target_compile_definitions(${name} PRIVATE SMM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE smm fmt::fmt GTest::gtest_main ${ARGN})
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR}/tests ${CMAKE_CURRENT_SOURCE_DIR})
  set(label)
  if(folder MATCHES "^(core|infer)(/|$)")
    add_dependencies(solver-tests ${name})
    set(label PROPERTIES LABELS solver)
  endif()
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 ${label})
endfunction()

# Runs pytest on the given paths of this folder as one test, with the built package and program.
function(smm_add_pytest name)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  add_test(NAME ${name} COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider ${ARGN}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  # By their cost, these long ones begin first.
  set_tests_properties(${name} PROPERTIES TIMEOUT 600 COST 100 ENVIRONMENT
    "PYTHONPATH=${PROJECT_BINARY_DIR}/python;SMM_PROGRAM=${PROJECT_BINARY_DIR}/bin/smm")
endfunction()

file(GLOB_RECURSE suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  if(folder)
    add_subdirectory(${folder})
  endif()
endforeach()
