#include "oracles/small_problems.hpp"

#include <fmt/core.h>

#include <cmath>
#include <cstdlib>
#include <numeric>
#include <tuple>

#include "oracles/proofs.hpp"

namespace smm::test {
namespace {

int from_environment(const char* name, int otherwise) {
  const char* text = std::getenv(name);  // NOLINT(concurrency-mt-unsafe)
  return text != nullptr ? std::stoi(text) : otherwise;
}

std::vector<Matrix::Entry> nonzeros_of(const Matrix& matrix) {
  std::vector<Matrix::Entry> entries;
  for (int i = 0; i < matrix.rows(); ++i) {
    const Matrix::Row row = matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k) {
      if (row.values[k] != 0.0) entries.push_back({i, row.column(k), row.values[k]});
    }
  }
  return entries;
}

Matrix matrix_of(int rows, int columns, const std::vector<Matrix::Entry>& entries, bool dense) {
  if (!dense) return Matrix::sparse(rows, columns, entries);
  const auto width = static_cast<std::size_t>(columns);
  std::vector<double> values(rows * width);
  for (const auto& [i, j, value] : entries) values[i * width + j] = value;
  return Matrix::dense(rows, columns, std::move(values));
}

// Now and then a row is a multiple of the one before, and so redundant or clashing.
Matrix small_integer_matrix(int rows, int n, Random& random) {
  const double density = random.chance(0.5) ? random.uniform(0.3, 1.0) : 2.5 / (n + 2);
  std::vector<double> values;
  for (int i = 0; i < rows; ++i) {
    const int multiple = i > 0 && random.chance(0.1) ? random.integer(-2, 2) : 0;
    for (int j = 0; j < n; ++j) {
      const double fresh = random.chance(density) ? random.integer(-3, 3) : 0;
      values.push_back(multiple != 0 ? multiple * values[values.size() - n] : fresh);
    }
  }
  return Matrix::dense(rows, n, std::move(values));
}

}  // namespace

std::vector<int> seeds(int quick) {
  std::vector<int> all(from_environment("SMM_ORACLE_CASES", quick));
  std::iota(all.begin(), all.end(), from_environment("SMM_ORACLE_SEED", 0));
  return all;
}

std::pair<double, double> sides_around(double value, Random& random) {
  const double lower = value - (random.chance(0.5) ? 0 : random.integer(1, 3));
  const double upper = value + (random.chance(0.5) ? 0 : random.integer(1, 3));
  const double kind = random.uniform();
  if (kind < 0.35) return {lower, kInfinity};
  if (kind < 0.6) return {-kInfinity, upper};
  if (kind < 0.85) return {lower, upper};
  return {-kInfinity, kInfinity};
}

Problem small_integer_problem(Random& random) {
  const int n = random.chance(0.6) ? random.integer(1, 8) : random.integer(9, 24);
  const int rows = random.integer(0, 2 * n + 2);
  Problem problem;
  problem.sense = random.chance(0.5) ? Sense::minimize : Sense::maximize;
  problem.offset = random.integer(-2, 2);
  problem.matrix = small_integer_matrix(rows, n, random);
  std::vector<double> inside;
  for (int j = 0; j < n; ++j) {
    problem.cost.push_back(random.chance(0.2) ? 0 : random.integer(-3, 3));
    inside.push_back(random.chance(0.4) ? 0 : random.integer(-3, 3));
    std::tie(problem.lower.emplace_back(), problem.upper.emplace_back()) =
        sides_around(inside.back(), random);
  }
  // Rows that miss that point may make the problem infeasible.
  const double missing_share = random.chance(0.5) ? 0.0 : 0.3;
  for (int i = 0; i < rows; ++i) {
    const double miss = random.chance(missing_share) ? random.integer(-4, 4) : 0;
    std::tie(problem.row_lower.emplace_back(), problem.row_upper.emplace_back()) =
        sides_around(row_value(problem, i, inside) + miss, random);
  }
  if (random.chance(0.01)) std::swap(problem.lower.back(), problem.upper.back());
  if (rows > 0 && random.chance(0.01)) std::swap(problem.row_lower[0], problem.row_upper[0]);
  return random.chance(0.5) ? problem : in_other_storage(problem);
}

Problem in_other_storage(Problem problem) {
  const Matrix& matrix = problem.matrix;
  problem.matrix =
      matrix_of(matrix.rows(), matrix.columns(), nonzeros_of(matrix), !matrix.is_dense());
  return problem;
}

std::string describe(const Problem& problem) {
  const Matrix& matrix = problem.matrix;
  std::string text = fmt::format("\n{} columns, {} rows, stored {}; {}", matrix.columns(),
                                 matrix.rows(), matrix.is_dense() ? "dense" : "sparse",
                                 problem.sense == Sense::minimize ? "minimise" : "maximise");
  constexpr int kMostShown = 24;
  if (matrix.rows() + matrix.columns() > kMostShown) return text;
  for (int j = 0; j < matrix.columns(); ++j) {
    text += fmt::format("\n  x{} in [{}, {}] costs {}", j, problem.lower[j], problem.upper[j],
                        problem.cost[j]);
  }
  for (int i = 0; i < matrix.rows(); ++i) {
    text += fmt::format("\n  row {} in [{}, {}]:", i, problem.row_lower[i], problem.row_upper[i]);
    const Matrix::Row row = matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k) {
      if (row.values[k] != 0.0) text += fmt::format(" {:+} x{}", row.values[k], row.column(k));
    }
  }
  return text;
}

std::vector<Disguise::Change> Disguise::draw_changes(int count, double decades, Random& random) {
  std::vector<Change> changes(count);
  for (int k = 0; k < count; ++k)
    changes[k] = {k, std::pow(10.0, random.uniform(-decades, decades))};
  random.shuffle(std::span(changes));
  return changes;
}

Disguise::Disguise(const Problem& original, double decades, Random& random)
    : rows_(draw_changes(original.matrix.rows(), decades, random)),
      columns_(draw_changes(original.matrix.columns(), decades, random)),
      problem_(original) {
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const auto [place, factor] = rows_[i];
    problem_.row_lower[place] = original.row_lower[i] * factor;
    problem_.row_upper[place] = original.row_upper[i] * factor;
  }
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    const auto [place, factor] = columns_[j];
    problem_.cost[place] = original.cost[j] * factor;
    problem_.lower[place] = original.lower[j] / factor;
    problem_.upper[place] = original.upper[j] / factor;
  }
  const Matrix& matrix = original.matrix;
  std::vector<Matrix::Entry> entries = nonzeros_of(matrix);
  for (Matrix::Entry& entry : entries) {
    const Change row = rows_[entry.row];
    const Change column = columns_[entry.column];
    entry = {row.place, column.place, entry.value * row.factor * column.factor};
  }
  problem_.matrix = matrix_of(matrix.rows(), matrix.columns(), entries, matrix.is_dense());
}

Result Disguise::undo(Result result) const {
  const auto restore = [](std::vector<double>& values, const std::vector<Change>& changes,
                          int power) {
    const std::vector<double> disguised = values;
    for (std::size_t k = 0; k < values.size(); ++k)
      values[k] = disguised.at(changes.at(k).place) * std::pow(changes[k].factor, power);
  };
  restore(result.x, columns_, 1);
  restore(result.ray, columns_, 1);
  restore(result.reduced_costs, columns_, -1);
  restore(result.duals, rows_, 1);
  restore(result.farkas, rows_, 1);
  return result;
}

}  // namespace smm::test
