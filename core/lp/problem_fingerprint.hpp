#pragma once

#include "core/support/fingerprint.hpp"
#include "smm/problem.hpp"

namespace smm {

/// Adds the problem's numbers and the names of its rows and columns.
inline void add_problem(Fingerprint& fingerprint, const Problem& problem) {
  fingerprint.add_number(problem.sense);
  fingerprint.add_number(problem.offset);
  for (const auto* values :
       {&problem.cost, &problem.row_lower, &problem.row_upper, &problem.lower, &problem.upper}) {
    fingerprint.add_number(values->size());
    fingerprint.add<double>(*values);
  }
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    const Matrix::Row row = problem.matrix.row(i);
    fingerprint.add_number(row.values.size());
    fingerprint.add(row.values);
    if (row.columns != nullptr) fingerprint.add(std::span(row.columns, row.values.size()));
  }
  for (const auto* names : {&problem.row_names, &problem.column_names}) {
    for (const std::string& name : *names) fingerprint.add_text(name);
  }
}

}  // namespace smm
