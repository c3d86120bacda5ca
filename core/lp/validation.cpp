#include "core/lp/validation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/support/row_ranges.hpp"
#include "core/support/vector_kernels.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

void require_size(std::size_t given, std::size_t needed, const char* what) {
  if (given != needed) {
    throw Error(fmt::format("{} has {} values, but the problem needs {}", what, given, needed));
  }
}

// The largest of what `measure` gives for the parts of the values. The thread that does the side
// task takes fewer of them.
template <typename Measure>
double largest_of_parts(std::span<const double> values, int offered, const Measure& measure,
                        const SideTask& side_task = {}) {
  const int threads = useful_threads(static_cast<double>(values.size()), offered);
  if (threads == 1) {
    if (side_task) side_task();
    return measure(values);
  }
  std::array<double, std::size_t{2} * kMaxThreads> results{};
  const auto start = [&](std::size_t part) { return values.size() * part / results.size(); };
#pragma omp parallel num_threads(threads)
  {
#pragma omp single nowait
    if (side_task) side_task();
#pragma omp for schedule(dynamic)
    for (std::size_t part = 0; part < results.size(); ++part)
      results[part] = measure(values.first(start(part + 1)).subspan(start(part)));
  }
  return *std::ranges::max_element(results,
                                   [](double a, double b) { return a < b || std::isnan(b); });
}

void require_within(std::span<const double> values, std::size_t size, double limit,
                    const char* what, int threads = 1) {
  require_size(values.size(), size, what);
  const auto faults = [limit](std::span<const double> part) {
    return vector_kernels().all_within(part.data(), part.size(), limit) ? 0.0 : 1.0;
  };
  if (largest_of_parts(values, threads, faults) == 0.0) return;
  const auto bad = std::ranges::find_if(values, [&](double v) { return !(std::abs(v) <= limit); });
  throw Error(fmt::format("{}[{}] is {}: it must be a number{}", what, bad - values.begin(), *bad,
                          std::isinf(limit) ? "" : " below 1e30 in magnitude"));
}

std::size_t entries_needed(std::span<const int> indices, int count, const char* what) {
  const auto bad = std::ranges::find_if(indices, [&](int i) { return i < 0 || i >= count; });
  if (bad != indices.end()) {
    throw Error(fmt::format("{0}[{1}] is {2}, but the problem has {3} {0}, counted from 0", what,
                            bad - indices.begin(), *bad, count));
  }
  return indices.empty() ? count : indices.size();
}

}  // namespace

void complete_bounds(std::vector<double>& bounds, std::size_t size, double absent, const char* what,
                     int threads) {
  if (bounds.empty()) {
    bounds.assign(size, absent);
  } else {
    require_within(bounds, size, kInfinity, what, threads);
  }
}

double require_finite(std::span<const double> values, std::size_t size, const char* what,
                      int threads, const SideTask& side_task) {
  const double bound = largest_of_parts(
      values, threads,
      [](std::span<const double> part) {
        return vector_kernels().bound_magnitudes(part.data(), part.size());
      },
      side_task);
  if (values.size() != size || !(bound <= kLargestFinite))
    require_within(values, size, kLargestFinite, what);
  return bound;
}

double complete_and_validate(Problem& problem, int threads, const SideTask& side_task) {
  if (problem.matrix.rows() == 0 && problem.matrix.columns() == 0) {
    problem.matrix = Matrix::dense(0, static_cast<int>(problem.cost.size()), {});
  }
  const auto rows = static_cast<std::size_t>(problem.matrix.rows());
  const auto columns = static_cast<std::size_t>(problem.matrix.columns());
  require_finite(problem.cost, columns, "cost");
  const std::span<const double> values = std::as_const(problem.matrix).values();
  const double largest_entry = require_finite(values, values.size(), "matrix", threads, side_task);
  if (!std::isfinite(problem.offset)) {
    throw Error(fmt::format("offset is {}: it must be finite", problem.offset));
  }
  complete_bounds(problem.row_lower, rows, -kInfinity, "row_lower", threads);
  complete_bounds(problem.row_upper, rows, kInfinity, "row_upper", threads);
  complete_bounds(problem.lower, columns, -kInfinity, "lower");
  complete_bounds(problem.upper, columns, kInfinity, "upper");
  if (!problem.row_names.empty()) require_size(problem.row_names.size(), rows, "row_names");
  if (!problem.column_names.empty()) {
    require_size(problem.column_names.size(), columns, "column_names");
  }
  return largest_entry;
}

void validate(const Basis& basis, const Problem& problem) {
  const auto check = [](std::span<const std::int8_t> sides, int size, const char* what) {
    require_size(sides.size(), size, what);
    const auto bad = std::ranges::find_if(sides, [](int side) { return std::abs(side) > 1; });
    if (bad != sides.end()) {
      throw Error(
          fmt::format("{}[{}] is {}: it must be -1, 0 or 1", what, bad - sides.begin(), int{*bad}));
    }
  };
  check(basis.columns, problem.matrix.columns(), "basis.columns");
  check(basis.rows, problem.matrix.rows(), "basis.rows");
}

double validate(const Update& update, const Problem& problem) {
  const std::size_t rows = entries_needed(update.rows, problem.matrix.rows(), "rows");
  const std::size_t columns = entries_needed(update.columns, problem.matrix.columns(), "columns");
  const auto check = [](std::span<const double> given, std::size_t size, double limit,
                        const char* what) {
    if (!given.empty()) require_within(given, size, limit, what);
  };
  check(update.cost, columns, kLargestFinite, "cost");
  check(update.row_lower, rows, kInfinity, "row_lower");
  check(update.row_upper, rows, kInfinity, "row_upper");
  check(update.lower, columns, kInfinity, "lower");
  check(update.upper, columns, kInfinity, "upper");
  if (update.matrix.empty()) return 0.0;
  return require_finite(update.matrix, problem.matrix.values().size(), "matrix");
}

}  // namespace smm
