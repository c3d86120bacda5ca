// Problems that live in C++ and that Python sees, and changes, in place.
#include <array>
#include <cstdio>

#include "generator/random_problems.hpp"
#include "smm/error.hpp"

namespace smm::bench {
extern "C" {

Problem* bench_dense_problem(int n, int rows, int seed) {
  Random random(seed);
  auto* problem = new Problem(dense_problem(n, rows, random));
  problem->sense = Sense::minimize;
  return problem;
}

/// Null, after a message, if the file cannot be read.
Problem* bench_read_problem(const char* path) {
  try {
    return new Problem(read_problem(path));
  } catch (const Error& error) {
    std::fputs(error.what(), stderr);
    return nullptr;
  }
}

void bench_free_problem(Problem* problem) { delete problem; }

/// One of the arrays, numbered in the order of the members of Update.
double* bench_array(Problem* problem, int number, std::size_t* size) {
  const std::array<std::span<double>, 6> arrays{problem->cost,      problem->row_lower,
                                                problem->row_upper, problem->lower,
                                                problem->upper,     problem->matrix.values()};
  *size = arrays.at(number).size();
  return arrays.at(number).data();
}

}  // extern "C"
}  // namespace smm::bench
