#include "infer/walk_estimate.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/lp/density.hpp"
#include "core/lp/row_product.hpp"
#include "core/lp/validation.hpp"
#include "core/support/vector_kernels.hpp"

namespace smm {
namespace {

// The looks pay from so many entries in the way of a walk.
constexpr double kLeastEntries = 2500.0;
constexpr double kWatchedRowsPerColumn = 4.0;
constexpr double kTallAspect = 1.5;
// The ratio of the longer side to the order may be this share of the order, within these limits.
constexpr double kAspectPerOrder = 2.0 / 3.0;
constexpr double kSafeAspect = 16.0;
constexpr double kMostAspect = 32.0;
// After the first rows have moved the point, the next must bring so many marks: one for a row
// in play, and another if it is violated. The sample of a wide problem comes back to rows that it
// has settled, and so finds fewer. The smallest problems have the least to gain, and need more.
constexpr int kSettlingRows = 16;
constexpr int kCountedRows = 64;
constexpr int kTallMarks = 18;
constexpr int kWideMarks = 14;
constexpr double kMarksOfSmallest = 40.0;
// The count ends halfway if it is below this share of them: it can cost a tenth of an easy solve.
constexpr double kHalfwayShare = 0.3;
// A row is in play within so many times what a move in a random direction would have changed it.
// The larger the problem, the more of those rows the walk meets: on covering problems, for example.
constexpr double kPlayPerSize = 0.2;
constexpr double kLeastPlay = 0.5;
constexpr double kMostPlay = 2.0;
// A matrix comes in stages if this share of it is zeros, in runs of this mean length.
constexpr int kRowsForStages = 8;
constexpr double kStagedShare = 0.3;
constexpr int kStagedRun = 6;

// A step sees only a working set of the rows. A free column makes the walk over a tall problem
// longer, and counts twice.
double entries_to_walk(const Problem& problem) {
  const int n = problem.matrix.columns();
  const double rows = std::min<double>(problem.matrix.rows(), kWatchedRowsPerColumn * n);
  if (rows < kTallAspect * n) return rows * n;
  double columns = n;
  for (int j = 0; j < n; ++j)
    columns += std::min(-problem.lower[j], problem.upper[j]) >= kHuge ? 1.0 : 0.0;
  return rows * columns;
}

// The golden ratio's multiples spread evenly, and fall in with no pattern of the rows.
int sampled_row(const Matrix& matrix, int k) {
  return static_cast<int>(static_cast<std::int64_t>(k * std::numbers::phi * matrix.rows()) %
                          matrix.rows());
}

// Where the dual walk begins. Returns whether that is on a bound of every column.
bool write_best_corner(const Problem& problem, std::span<double> x) {
  write_plain_start(problem, x);
  bool is_on_bounds = true;
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double cost = problem.sense == Sense::minimize ? problem.cost[j] : -problem.cost[j];
    if (cost != 0.0) x[j] = cost > 0.0 ? problem.lower[j] : problem.upper[j];
    is_on_bounds = is_on_bounds && (x[j] == problem.lower[j] || x[j] == problem.upper[j]);
  }
  return is_on_bounds;
}

bool comes_in_stages(const Matrix& matrix) {
  int zeros = 0;
  int runs = 0;
  for (int k = 0; k < kRowsForStages; ++k) {
    const Matrix::Row row = matrix.row(sampled_row(matrix, k));
    int next = 0;
    const auto reach = [&](int column) {
      zeros += column - next;
      runs += column > next ? 1 : 0;
      next = column + 1;
    };
    for (std::size_t e = 0; e < row.values.size(); ++e) {
      if (row.values[e] != 0.0) reach(row.column(e));
    }
    reach(matrix.columns());
  }
  return zeros > kStagedShare * kRowsForStages * matrix.columns() && zeros > kStagedRun * runs;
}

// Returns the square of the move.
double move_along(const Matrix::Row& row, double factor, const Problem& problem,
                  std::span<double> x) {
  if (row.values.size() == x.size()) {
    return vector_kernels().add_scaled_within(x.data(), factor, row.values.data(),
                                              problem.lower.data(), problem.upper.data(),
                                              problem.matrix.columns());
  }
  double squares = 0.0;
  for (std::size_t e = 0; e < row.values.size(); ++e) {
    const int j = row.column(e);
    const double moved =
        std::max(std::min(x[j] + factor * row.values[e], problem.upper[j]), problem.lower[j]);
    squares += (moved - x[j]) * (moved - x[j]);
    x[j] = moved;
  }
  return squares;
}

// Moves the point onto each sampled row that it violates. Where that soon leaves the others far
// behind, few rows matter.
bool has_many_rows_in_play(const Problem& problem, double problem_size, std::span<double> x) {
  const bool is_wide = problem.matrix.columns() > problem.matrix.rows();
  const int least_marks =
      (is_wide ? kWideMarks : kTallMarks) + static_cast<int>(kMarksOfSmallest / problem_size);
  const double reach = std::clamp(kPlayPerSize * problem_size, kLeastPlay, kMostPlay);
  const VectorKernels& vectors = vector_kernels();
  double travelled = 0.0;
  int marks = 0;
  for (int k = 0; k < kSettlingRows + kCountedRows && marks < least_marks; ++k) {
    if (k == kSettlingRows + kCountedRows / 2 && marks < kHalfwayShare * least_marks) break;
    const int i = sampled_row(problem.matrix, k);
    const Matrix::Row row = problem.matrix.row(i);
    const auto size = static_cast<int>(row.values.size());
    const double value =
        size == std::ssize(x) ? vectors.dot(row.values.data(), x.data(), size) : product(row, x);
    const double squares = vectors.dot(row.values.data(), row.values.data(), size);
    const double beyond = std::max(problem.row_lower[i] - value, value - problem.row_upper[i]);
    const double play = reach * std::sqrt(squares * travelled / problem.matrix.columns());
    if (k >= kSettlingRows) marks += (beyond > -play ? 1 : 0) + (beyond > 0.0 ? 1 : 0);
    if (beyond > 0.0 && squares > 0.0)
      travelled +=
          move_along(row, (value < problem.row_lower[i] ? beyond : -beyond) / squares, problem, x);
  }
  return marks >= least_marks;
}

}  // namespace

// The dual walk is short where few rows matter, and where it can take stage after stage from a
// corner of the bounds. Without a best corner, it has a first phase to go through.
bool is_walk_longer_than_looks(const Problem& problem, std::span<double> scratch) {
  const Matrix& matrix = problem.matrix;
  const double order = order_of(matrix);
  const double size = entries_to_walk(problem) / kLeastEntries;
  const double most_aspect = std::clamp(kAspectPerOrder * order, kSafeAspect, kMostAspect);
  if (size < 1.0 || std::max(matrix.rows(), matrix.columns()) > most_aspect * order) return false;
  const bool is_on_bounds = write_best_corner(problem, scratch);
  if (std::ranges::any_of(scratch, [](double x) { return std::abs(x) >= kHuge; })) return true;
  if (is_on_bounds && comes_in_stages(matrix)) return false;
  return has_many_rows_in_play(problem, size, scratch);
}

}  // namespace smm
