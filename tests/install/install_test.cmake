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

if(WITH_PROGRAMS)
  run(moved/bin/smm solve moved/share/smm/examples/workshop.mps)
endif()
if(WITH_LAB)
  run(moved/bin/smm generate quick --samples 100 --out data.h5)
endif()
