// Free MPS that keeps to the fixed columns where the names allow. A line holds one number, so that
// this may be as long as it needs to read back the same.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/io/formats/writers.hpp"
#include "core/support/stop_scope.hpp"

namespace smm {
namespace {

void add_card(std::string& text, std::string_view type, std::string_view first,
              std::string_view second, double value) {
  poll_stop();
  text += fmt::format(" {:2} {:8}  {:8}  {}\n", type, first, second, value + 0.0);
}

// A range starts from its smaller side, so that the other loses no more than its last bit.
char type_of(const WrittenRow& row) {
  if (row.lower == row.upper) return 'E';
  return std::abs(row.upper) < std::abs(row.lower) ? 'L' : 'G';
}

// Readers tell a set's name from a row's or column's by looking it up.
std::string set_name(const Draft& draft, std::string name) {
  while (draft.row_names.contains(name) || draft.column_names.contains(name)) name += '_';
  return name;
}

std::string columns_of(const Draft& draft) {
  const Problem& problem = draft.problem;
  std::vector<Matrix::Entry> entries;
  for (int i = 0; i < std::ssize(draft.rows); ++i) {
    const Matrix::Row row = problem.matrix.row(draft.rows[i].index);
    poll_stop(row.values.size());
    for (std::size_t k = 0; k < row.values.size(); ++k) {
      if (row.values[k] != 0.0) entries.push_back({row.column(k), i, row.values[k]});
    }
  }
  const Matrix transposed =
      Matrix::sparse(problem.matrix.columns(), static_cast<int>(draft.rows.size()), entries);
  std::string text;
  for (int j = 0; j < transposed.rows(); ++j) {
    const Matrix::Row column = transposed.row(j);
    const std::string& name = draft.column_names[j];
    if (problem.cost[j] != 0.0 || column.values.empty())
      add_card(text, "", name, draft.objective_name, problem.cost[j]);
    for (std::size_t k = 0; k < column.values.size(); ++k)
      add_card(text, "", name, draft.rows[column.column(k)].name, column.values[k]);
  }
  return text;
}

std::string sides_of(const Draft& draft) {
  const std::string set = set_name(draft, "RHS");
  std::string text;
  if (draft.problem.offset != 0.0)
    add_card(text, "", set, draft.objective_name, -draft.problem.offset);
  for (const WrittenRow& row : draft.rows) {
    const double side = type_of(row) == 'L' ? row.upper : std::max(row.lower, kNoSide);
    if (side != 0.0) add_card(text, "", set, row.name, side);
  }
  return text;
}

std::string ranges_of(const Draft& draft) {
  const std::string set = set_name(draft, "RNG");
  std::string text;
  for (const WrittenRow& row : draft.rows) {
    const double range = row.upper - row.lower;
    if (range > 0.0 && range < kInfinity) add_card(text, "", set, row.name, range);
  }
  return text;
}

std::string bounds_of(const Draft& draft) {
  const std::string set = set_name(draft, "BND");
  std::string text;
  for (int j = 0; j < draft.problem.matrix.columns(); ++j) {
    poll_stop();
    const double lower = draft.problem.lower[j];
    const double upper = draft.problem.upper[j];
    const std::string& name = draft.column_names[j];
    if (lower == upper) {
      add_card(text, "FX", set, name, lower);
      continue;
    }
    if (std::isinf(lower)) {
      text += fmt::format(" {} {:8}  {}\n", std::isinf(upper) ? "FR" : "MI", set, name);
    } else if (lower != 0.0 || upper < 0.0) {
      add_card(text, "LO", set, name, lower);
    }
    if (std::isfinite(upper)) add_card(text, "UP", set, name, upper);
  }
  return text;
}

}  // namespace

std::string format_mps(const Draft& draft) {
  const Problem& problem = draft.problem;
  std::string text = "NAME";
  if (!problem.name.empty()) text += "          " + portable_name(problem.name, Format::mps);
  if (problem.sense == Sense::maximize) text += "\nOBJSENSE\n    MAX";
  text += "\nROWS\n N  " + draft.objective_name + "\n";
  for (const WrittenRow& row : draft.rows) {
    poll_stop();
    text += fmt::format(" {}  {}\n", type_of(row), row.name);
  }
  text += "COLUMNS\n" + columns_of(draft);
  text += "RHS\n" + sides_of(draft);
  if (const std::string ranges = ranges_of(draft); !ranges.empty()) text += "RANGES\n" + ranges;
  if (const std::string bounds = bounds_of(draft); !bounds.empty()) text += "BOUNDS\n" + bounds;
  text += "ENDATA\n";
  return text;
}

}  // namespace smm
