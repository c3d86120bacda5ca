# A parent project with fast math. Single files are compiled, since the library takes minutes.
cmake_minimum_required(VERSION 3.22)

file(REMOVE_RECURSE ${WORK})
file(WRITE ${WORK}/CMakeLists.txt "
cmake_minimum_required(VERSION 3.22)
project(parent LANGUAGES CXX)
add_compile_options(-ffast-math -ffinite-math-only -funsafe-math-optimizations -fassociative-math)
add_subdirectory(\"${SOURCE}\" smm)")
execute_process(COMMAND ${CMAKE_COMMAND} -S ${WORK} -B ${WORK}/build -G ${GENERATOR}
                        -DCMAKE_CXX_COMPILER=${COMPILER} -DCMAKE_CXX_FLAGS=-Ofast
                        -DSMM_UNITY_BUILD=OFF -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
                        COMMAND_ERROR_IS_FATAL ANY)

# Checks a file of core/support with the parent's command and further flags. The compiler's
# messages must match `refusal`, or with an empty one it must succeed.
function(check name refusal)
  file(READ ${WORK}/build/compile_commands.json commands)
  string(REGEX MATCH "\"command\": [^\n]*/core/support/${name}[^\n]*\"" entry "${commands}")
  string(JSON command GET "{${entry}}" command)
  separate_arguments(command UNIX_COMMAND "${command}")
  execute_process(COMMAND ${command} -fsyntax-only ${ARGN} WORKING_DIRECTORY ${WORK}/build
                  RESULT_VARIABLE failed ERROR_VARIABLE said)
  if(NOT said MATCHES "${refusal}" OR (failed AND NOT refusal) OR (refusal AND NOT failed))
    message(SEND_ERROR "${name} with '${ARGN}' ended with ${failed}:\n${said}")
  endif()
endfunction()

check(ieee_arithmetic.cpp "")
foreach(flag -ffast-math -ffinite-math-only)
  check(ieee_arithmetic.cpp "smm needs IEEE arithmetic" ${flag})
endforeach()
# A folder finds only the headers of those that it may use.
check(arena.cpp "" -include core/support/random.hpp)
check(arena.cpp "core/lp/changes.hpp" -include core/lp/changes.hpp)
if(PROCESSOR STREQUAL x86_64)
  # What -march=native means on a recent processor with AVX-512.
  check(vector_kernels.cpp "" -march=sapphirerapids)
endif()

# Without optimisation, the linker takes the parent's std::isnan for smm's too.
file(WRITE ${WORK}/main.cpp [[
#include <cmath>
#include <cstdio>
#include <exception>
namespace smm { void require_ieee_arithmetic(); }
int main() try {
  smm::require_ieee_arithmetic();
  std::puts(std::isnan(std::nan("")) ? "right" : "wrong, and not noticed");
} catch (const std::exception& error) {
  std::puts(error.what());
}]])
execute_process(COMMAND ${COMPILER} -ffast-math -c main.cpp WORKING_DIRECTORY ${WORK}
                COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND ${COMPILER} -std=c++20 -I${SOURCE} -I${SOURCE}/include main.o
                        ${SOURCE}/core/support/ieee_arithmetic.cpp -o main
                WORKING_DIRECTORY ${WORK} COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND ${WORK}/main OUTPUT_VARIABLE said COMMAND_ERROR_IS_FATAL ANY)
if(NOT said MATCHES "^right|build smm with optimisation")
  message(SEND_ERROR "std::isnan is ${said}")
endif()
