# Installs, moves the tree, and uses it as someone without the checkout would.

function(run)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY ${WORK} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

file(REMOVE_RECURSE ${WORK})
file(MAKE_DIRECTORY ${WORK})
run(${CMAKE_COMMAND} --install ${BUILD} --prefix ${WORK}/first)
file(RENAME ${WORK}/first ${WORK}/moved)

run(${CMAKE_COMMAND} -S moved/share/smm/examples/cpp -B project -G ${GENERATOR}
    -DCMAKE_CXX_COMPILER=${COMPILER} -DCMAKE_PREFIX_PATH=${WORK}/moved)
run(${CMAKE_COMMAND} --build project)
execute_process(COMMAND ${WORK}/project/thrust_allocation OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)

if(WITH_C)
  file(GLOB_RECURSE description ${WORK}/moved/smm.pc)
  cmake_path(GET description PARENT_PATH folder)
  set(ENV{PKG_CONFIG_PATH} ${folder})
  set(ENV{LD_LIBRARY_PATH} ${folder}/..)
  run(sh -c "${C_COMPILER} -std=c99 -Wall -pedantic -Werror moved/share/smm/examples/c/workshop.c \
             $(pkg-config --cflags --libs smm) -o workshop")
  execute_process(COMMAND ${WORK}/workshop OUTPUT_VARIABLE printed COMMAND_ERROR_IS_FATAL ANY)
  if(NOT printed MATCHES "3 tables, 1 chairs, 11\n.*2 tables, 0 chairs, 6\n.*: 3 9 11\n")
    message(FATAL_ERROR "The C example printed: ${printed}")
  endif()
endif()
if(WITH_PROGRAMS)
  run(moved/bin/smm solve moved/share/smm/examples/workshop.mps)
endif()
if(WITH_LAB)
  run(moved/bin/smm generate quick --samples 100 --out data.h5)
endif()
