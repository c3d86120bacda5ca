// Problems that live in C++ and that Python sees, and changes, in place.
#include <array>
#include <cstdio>
#include <vector>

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

/// All its numbers are zero. Sparse with the pattern of `starts` and `columns`; dense without them.
Problem* bench_blank_problem(int n, int rows, const int* starts, const int* columns) {
  auto* problem = new Problem;
  for (auto* array : {&problem->cost, &problem->lower, &problem->upper}) array->resize(n);
  for (auto* array : {&problem->row_lower, &problem->row_upper}) array->resize(rows);
  if (starts == nullptr) {
    problem->matrix = Matrix::dense(rows, n, std::vector<double>(std::size_t{1} * rows * n));
    return problem;
  }
  std::vector<Matrix::Entry> entries;
  for (int i = 0; i < rows; ++i) {
    for (int k = starts[i]; k < starts[i + 1]; ++k) entries.push_back({i, columns[k], 0.0});
  }
  problem->matrix = Matrix::sparse(rows, n, entries);
  return problem;
}

/// Null, after a message, if the file cannot be read.
Problem* bench_read_problem(const char* path) {
  try {
    return new Problem(read_problem(path));
  } catch (const Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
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

/// Writes where each row starts, where the last one ends, and the column of each stored value.
void bench_pattern(const Problem* problem, int* starts, int* columns) {
  starts[0] = 0;
  for (int i = 0; i < problem->matrix.rows(); ++i) {
    const Matrix::Row row = problem->matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k) columns[starts[i] + k] = row.column(k);
    starts[i + 1] = starts[i] + static_cast<int>(row.values.size());
  }
}

double bench_offset(const Problem* problem) { return problem->offset; }

bool bench_is_maximised(const Problem* problem) { return problem->sense == Sense::maximize; }

}  // extern "C"
}  // namespace smm::bench
