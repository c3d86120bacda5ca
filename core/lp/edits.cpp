#include "core/lp/edits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <unordered_set>
#include <utility>

#include "core/lp/validation.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// Builds a matrix row by row, from pieces of the rows of others.
class RowWriter {
 public:
  RowWriter(int columns, bool is_dense, std::size_t room) : columns_(columns), is_dense_(is_dense) {
    values_.reserve(room);
    if (!is_dense) indices_.reserve(room);
  }

  // The zeros that a sparse matrix stores stay stored, since an update may fill them.
  void append(const Matrix& from, int i, int first_column) {
    const Matrix::Row row = from.row(i);
    if (is_dense_ && from.is_dense()) {
      values_.insert(values_.end(), row.values.begin(), row.values.end());
    } else if (is_dense_) {
      const std::size_t start = values_.size();
      values_.resize(start + from.columns());
      for (std::size_t k = 0; k < row.values.size(); ++k)
        values_[start + row.column(k)] = row.values[k];
    } else {
      for (std::size_t k = 0; k < row.values.size(); ++k) {
        if (row.values[k] != 0.0 || !from.is_dense())
          push(first_column + row.column(k), row.values[k]);
      }
    }
  }
  void push(int column, double value) {
    values_.push_back(value);
    if (!is_dense_) indices_.push_back(column);
  }
  void end_row() {
    ++rows_;
    if (!is_dense_) starts_.push_back(values_.size());
  }

  Matrix finish() {
    if (is_dense_) return Matrix::dense(rows_, columns_, std::move(values_));
    return Matrix::compressed(columns_, std::move(starts_), std::move(indices_),
                              std::move(values_));
  }

 private:
  int rows_ = 0;
  int columns_;
  bool is_dense_;
  std::vector<std::size_t> starts_{0};
  std::vector<int> indices_;
  std::vector<double> values_;
};

std::size_t area(const Matrix& matrix) {
  return static_cast<std::size_t>(matrix.rows()) * static_cast<std::size_t>(matrix.columns());
}

RowWriter writer_for(const Matrix& held, const Matrix& added, int columns) {
  require_finite(added.values(), added.values().size(), "matrix");
  const bool is_dense = held.is_dense() && (added.is_dense() || area(added) <= area(held));
  return {columns, is_dense,
          held.values().size() + (is_dense ? area(added) : added.values().size())};
}

std::vector<double> joined(std::span<const double> held, std::span<const double> added) {
  std::vector<double> all(held.size() + added.size());
  std::ranges::copy(added, std::ranges::copy(held, all.begin()).out);
  return all;
}

std::vector<double> joined_bounds(std::span<const double> held, std::span<const double> given,
                                  int count, double absent, const char* what) {
  std::vector<double> added(given.begin(), given.end());
  complete_bounds(added, count, absent, what);
  return joined(held, added);
}

// The new ones are named as in a problem without names, unless that name is taken.
void add_names(std::vector<std::string>& names, int count, char letter) {
  if (names.empty()) return;
  std::unordered_set<std::string> taken;
  for (const std::string& name : names) {
    if (name.starts_with(letter)) taken.insert(name);
  }
  for (; count > 0; --count) {
    std::string name = letter + std::to_string(names.size() + 1);
    while (taken.contains(name)) name += '_';
    names.push_back(std::move(name));
  }
}

}  // namespace

Kept all_but(std::span<const int> indices, int count, const char* noun) {
  Kept kept(count, 1);
  for (const int k : indices) {
    if (k < 0 || k >= count)
      throw Error(fmt::format("there is no {} {}: the problem has {}", noun, k, count));
    if (std::exchange(kept[k], 0) == 0) throw Error(fmt::format("{} {} is named twice", noun, k));
  }
  return kept;
}

Problem with_matrix(const Problem& problem, Matrix matrix) {
  return {problem.sense,     problem.cost,      problem.offset,      std::move(matrix),
          problem.row_lower, problem.row_upper, problem.lower,       problem.upper,
          problem.name,      problem.row_names, problem.column_names};
}

Problem part_of(const Problem& problem, const Kept& rows, const Kept& columns) {
  const Matrix& matrix = problem.matrix;
  std::vector<int> places(columns.size());
  int width = 0;
  for (std::size_t j = 0; j < columns.size(); ++j) places[j] = columns[j] != 0 ? width++ : -1;
  std::size_t room = 0;
  for (int i = 0; i < matrix.rows(); ++i) room += rows[i] != 0 ? matrix.row(i).values.size() : 0;

  RowWriter writer(width, matrix.is_dense(), room);
  for (int i = 0; i < matrix.rows(); ++i) {
    if (rows[i] == 0) continue;
    const Matrix::Row row = matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k) {
      if (const int place = places[row.column(k)]; place >= 0) writer.push(place, row.values[k]);
    }
    writer.end_row();
  }
  return {problem.sense,
          kept_of(problem.cost, columns),
          problem.offset,
          writer.finish(),
          kept_of(problem.row_lower, rows),
          kept_of(problem.row_upper, rows),
          kept_of(problem.lower, columns),
          kept_of(problem.upper, columns),
          problem.name,
          kept_of(problem.row_names, rows),
          kept_of(problem.column_names, columns)};
}

Problem with_rows(const Problem& problem, const Matrix& matrix, std::span<const double> row_lower,
                  std::span<const double> row_upper) {
  const Matrix& held = problem.matrix;
  if (matrix.columns() != held.columns()) {
    throw Error(fmt::format("the new rows have {} columns, but the problem has {}",
                            matrix.columns(), held.columns()));
  }
  RowWriter writer = writer_for(held, matrix, held.columns());
  for (const Matrix* part : {&held, &matrix}) {
    for (int i = 0; i < part->rows(); ++i) {
      writer.append(*part, i, 0);
      writer.end_row();
    }
  }
  Problem edited = with_matrix(problem, writer.finish());
  const int count = matrix.rows();
  edited.row_lower = joined_bounds(problem.row_lower, row_lower, count, -kInfinity, "row_lower");
  edited.row_upper = joined_bounds(problem.row_upper, row_upper, count, kInfinity, "row_upper");
  add_names(edited.row_names, count, 'r');
  return edited;
}

Problem with_columns(const Problem& problem, std::span<const double> cost, const Matrix& matrix,
                     std::span<const double> lower, std::span<const double> upper) {
  const Matrix& held = problem.matrix;
  if (matrix.rows() != held.rows()) {
    throw Error(fmt::format("the new columns have {} rows, but the problem has {}", matrix.rows(),
                            held.rows()));
  }
  const int count = matrix.columns();
  require_finite(cost, count, "cost");
  RowWriter writer = writer_for(held, matrix, held.columns() + count);
  for (int i = 0; i < held.rows(); ++i) {
    writer.append(held, i, 0);
    writer.append(matrix, i, held.columns());
    writer.end_row();
  }
  Problem edited = with_matrix(problem, writer.finish());
  edited.cost = joined(problem.cost, cost);
  edited.lower = joined_bounds(problem.lower, lower, count, -kInfinity, "lower");
  edited.upper = joined_bounds(problem.upper, upper, count, kInfinity, "upper");
  add_names(edited.column_names, count, 'x');
  return edited;
}

}  // namespace smm
