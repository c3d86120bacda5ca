// From the structures of the C interface to the library's. Each throws Error for what is wrong.
#pragma once

#include <fmt/core.h>

#include "smm/smm.h"
#include "smm/smm.hpp"

struct smm_solver {  // NOLINT: the C interface names it.
  smm::Solver solver;
  smm::Result result = {};  ///< The solver's own does not outlast an edit.
};

struct smm_model {  // NOLINT: likewise.
  smm::Model model;
};

namespace smm::c {

template <typename T>
T& required(T* pointer, const char* name) {
  if (pointer == nullptr) throw Error(fmt::format("{} must not be null", name));
  return *pointer;
}

/// Empty for a null pointer.
std::span<const double> span_of(const double* values, int size);
std::span<const int> indices_of(const int* indices, std::ptrdiff_t count, const char* name);
/// Zeros for a null pointer.
std::vector<double> costs_of(const double* costs, int size);

Matrix matrix_of(const smm_matrix* given);
Problem problem_of(const smm_problem& given);
Options options_of(const smm_options* given);
Update update_of(const smm_changes& changes, const Matrix& matrix);
ScenarioTables tables_of(const smm_scenarios& scenarios, const Matrix& matrix);

}  // namespace smm::c
