#include "c/conversions.hpp"

#include "infer/option_names.hpp"

namespace smm::c {
namespace {

std::vector<double> vector_of(const double* values, int size) {
  const std::span<const double> given = span_of(values, size);
  return {given.begin(), given.end()};
}

Matrix dense_matrix_of(const smm_matrix& given) {
  const std::size_t rows = given.rows;
  const std::size_t columns = given.columns;
  std::vector<double> values(rows * columns);
  if (!values.empty()) required(given.values, "the matrix's values");
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = given.values[given.is_by_columns != 0 ? k % columns * rows + k / columns : k];
  return Matrix::dense(given.rows, given.columns, std::move(values));
}

Matrix sparse_matrix_of(const smm_matrix& given) {
  const bool is_by_columns = given.is_by_columns != 0;
  const std::span starts(given.starts,
                         std::size_t{1} + (is_by_columns ? given.columns : given.rows));
  if (starts.front() != 0 || !std::ranges::is_sorted(starts))
    throw Error("the matrix's starts must begin with 0, and never fall");
  if (starts.back() > 0) {
    required(given.indices, "the matrix's indices");
    required(given.values, "the matrix's values");
  }
  std::vector<Matrix::Entry> entries;
  for (int line = 0; line + 1 < std::ssize(starts); ++line) {
    for (int e = starts[line]; e < starts[line + 1]; ++e) {
      const int other = given.indices[e];
      entries.push_back(
          {is_by_columns ? other : line, is_by_columns ? line : other, given.values[e]});
    }
  }
  return Matrix::sparse(given.rows, given.columns, entries);
}

// The entries of each kind of vector that the changes hold.
std::pair<int, int> sizes_of(const smm_changes& changes, const Matrix& matrix) {
  return {changes.rows != nullptr ? changes.row_count : matrix.rows(),
          changes.columns != nullptr ? changes.column_count : matrix.columns()};
}

}  // namespace

std::span<const double> span_of(const double* values, int size) {
  return {values, values != nullptr ? static_cast<std::size_t>(size) : 0};
}

std::span<const int> indices_of(const int* indices, std::ptrdiff_t count, const char* name) {
  if (count < 0) throw Error(fmt::format("the count of {} must not be negative", name));
  if (count > 0) required(indices, name);
  return {indices, static_cast<std::size_t>(count)};
}

std::vector<double> costs_of(const double* costs, int size) {
  return costs != nullptr ? vector_of(costs, size) : std::vector<double>(size);
}

Matrix matrix_of(const smm_matrix* given) {
  if (required(given, "the matrix").rows < 0 || given->columns < 0)
    throw Error(fmt::format("a matrix cannot be {} by {}", given->rows, given->columns));
  return given->starts == nullptr ? dense_matrix_of(*given) : sparse_matrix_of(*given);
}

Problem problem_of(const smm_problem& given) {
  Problem problem;
  problem.matrix = matrix_of(&given.matrix);
  problem.sense = given.maximize != 0 ? Sense::maximize : Sense::minimize;
  problem.offset = given.offset;
  problem.cost = costs_of(given.vectors.cost, given.matrix.columns);
  problem.row_lower = vector_of(given.vectors.row_lower, given.matrix.rows);
  problem.row_upper = vector_of(given.vectors.row_upper, given.matrix.rows);
  problem.lower = vector_of(given.vectors.lower, given.matrix.columns);
  problem.upper = vector_of(given.vectors.upper, given.matrix.columns);
  return problem;
}

Options options_of(const smm_options* given) {
  Options options;
  if (given == nullptr) return options;
  const std::optional<Method> method = method_named(&required(given->method, "the method"));
  if (!method) {
    throw Error(fmt::format("method must be automatic, simplex, interior or surface, not \"{}\"",
                            given->method));
  }
  options.method = *method;
  options.tolerance = given->tolerance;
  options.threads = given->threads;
  options.log = given->log != 0;
  if (given->model != nullptr) options.model = given->model->model;
  return options;
}

Update update_of(const smm_changes& changes, const Matrix& matrix) {
  const auto [rows, columns] = sizes_of(changes, matrix);
  const smm_vectors& vectors = changes.vectors;
  return {span_of(vectors.cost, columns),
          span_of(vectors.row_lower, rows),
          span_of(vectors.row_upper, rows),
          span_of(vectors.lower, columns),
          span_of(vectors.upper, columns),
          {},
          indices_of(changes.rows, changes.row_count, "rows"),
          indices_of(changes.columns, changes.column_count, "columns")};
}

ScenarioTables tables_of(const smm_scenarios& scenarios, const Matrix& matrix) {
  const smm_changes& changes = scenarios.changes;
  const auto [rows, columns] = sizes_of(changes, matrix);
  const auto table = [&](const double* values, int width) {
    return values != nullptr
               ? Table{values, scenarios.count, static_cast<std::size_t>(width), width}
               : Table{};
  };
  const auto lists =
      static_cast<std::ptrdiff_t>(scenarios.has_own_indices != 0 ? scenarios.count : 1);
  const smm_vectors& vectors = changes.vectors;
  return {table(vectors.cost, columns),
          table(vectors.row_lower, rows),
          table(vectors.row_upper, rows),
          table(vectors.lower, columns),
          table(vectors.upper, columns),
          indices_of(changes.rows, lists * changes.row_count, "rows"),
          indices_of(changes.columns, lists * changes.column_count, "columns")};
}

}  // namespace smm::c
