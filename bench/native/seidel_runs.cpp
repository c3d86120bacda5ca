// Seidel's randomised incremental algorithm (1991) for two and three variables. It was written for
// this benchmark, as a stand-in for the SDLP library, and proves nothing about its answer.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>

#include "core/support/random.hpp"
#include "native/timing.hpp"
#include "smm/problem.hpp"

namespace smm::bench {
namespace {

// The algorithm needs a box, so a missing bound is put this far out.
constexpr double kFar = 1e6;
// A row that is broken by less is left alone. The benchmark's rows have length 1.
constexpr double kSlack = 1e-10;

template <int D>
using Point = std::array<double, D>;

// normal x <= side.
template <int D>
struct HalfSpace {
  Point<D> normal;
  double side;

  bool excludes(const Point<D>& x) const {
    double product = normal[0] * x[0];
    for (int j = 1; j < D; ++j) product += normal[j] * x[j];
    return product > side + kSlack;
  }
};

// The cost to minimise, and the bounds of the variables.
template <int D>
struct Box {
  Point<D> cost;
  Point<D> lower;
  Point<D> upper;

  Point<D> best_corner() const {
    Point<D> x;
    for (int j = 0; j < D; ++j) x[j] = cost[j] > 0.0 ? lower[j] : upper[j];
    return x;
  }
};

// The boundary of a half-space, on which the variable with the largest coefficient is
// offset - slopes y, where y are the others.
template <int D>
class Plane {
 public:
  explicit Plane(const HalfSpace<D>& row) {
    for (int j = 1; j < D; ++j) {
      if (std::abs(row.normal[j]) > std::abs(row.normal[pivot_])) pivot_ = j;
    }
    const double inverse = 1.0 / row.normal[pivot_];
    offset_ = row.side * inverse;
    for (int j = 0; j < D - 1; ++j) slopes_[j] = row.normal[kept(j)] * inverse;
  }

  HalfSpace<D - 1> project(const HalfSpace<D>& row) const {
    const double factor = row.normal[pivot_];
    HalfSpace<D - 1> projected;
    for (int j = 0; j < D - 1; ++j) projected.normal[j] = row.normal[kept(j)] - factor * slopes_[j];
    projected.side = row.side - factor * offset_;
    return projected;
  }

  Box<D - 1> project(const Box<D>& box) const {
    Box<D - 1> projected;
    projected.cost = project(HalfSpace<D>{box.cost, 0.0}).normal;
    for (int j = 0; j < D - 1; ++j) {
      projected.lower[j] = box.lower[kept(j)];
      projected.upper[j] = box.upper[kept(j)];
    }
    return projected;
  }

  // The bounds of the variable that is gone.
  std::array<HalfSpace<D - 1>, 2> bounds_as_rows(const Box<D>& box) const {
    Point<D - 1> opposite;
    for (int j = 0; j < D - 1; ++j) opposite[j] = -slopes_[j];
    return {{{slopes_, offset_ - box.lower[pivot_]}, {opposite, box.upper[pivot_] - offset_}}};
  }

  Point<D> lift(const Point<D - 1>& y) const {
    Point<D> x{};
    double gone = offset_;
    for (int j = 0; j < D - 1; ++j) {
      x[kept(j)] = y[j];
      gone -= slopes_[j] * y[j];
    }
    x[pivot_] = gone;
    return x;
  }

 private:
  int kept(int j) const { return j < pivot_ ? j : j + 1; }

  int pivot_ = 0;
  double offset_;
  Point<D - 1> slopes_;
};

// Room for the projected rows of the levels below. Two variables need none.
using Scratch = HalfSpace<2>*;

template <int D>
std::optional<Point<D>> minimise(const Box<D>& box, std::span<const HalfSpace<D>> rows,
                                 Scratch scratch);

// On a line the rows cut an interval. They seldom move its ends, so the branches are predictable
// and few rows need a division.
std::optional<Point<1>> minimise_on(const Plane<2>& line, const Box<2>& box,
                                    std::span<const HalfSpace<2>> rows, Scratch /*unused*/) {
  Box<1> interval = line.project(box);
  double& low = interval.lower[0];
  double& high = interval.upper[0];
  bool is_empty = false;
  const auto cut = [&](const HalfSpace<1>& row) {
    const double rate = row.normal[0];
    if (std::max(rate * low, rate * high) <= row.side + kSlack) return;
    if (rate > 0.0) high = row.side / rate;
    if (rate < 0.0) low = row.side / rate;
    is_empty = is_empty || rate == 0.0 || low > high + kSlack;
  };
  for (const HalfSpace<1>& bound : line.bounds_as_rows(box)) cut(bound);
  for (const HalfSpace<2>& row : rows) cut(line.project(row));
  if (is_empty) return std::nullopt;
  return interval.best_corner();
}

std::optional<Point<2>> minimise_on(const Plane<3>& plane, const Box<3>& box,
                                    std::span<const HalfSpace<3>> rows, Scratch scratch) {
  Scratch end = std::ranges::copy(plane.bounds_as_rows(box), scratch).out;
  for (const HalfSpace<3>& row : rows) *end++ = plane.project(row);
  return minimise<2>(plane.project(box), {scratch, end}, nullptr);
}

// If a row cuts off the optimum of those before it, the new optimum lies on its plane.
template <int D>
std::optional<Point<D>> minimise(const Box<D>& box, std::span<const HalfSpace<D>> rows,
                                 Scratch scratch) {
  Point<D> x = box.best_corner();
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (!rows[i].excludes(x)) continue;
    const Plane<D> plane(rows[i]);
    const auto y = minimise_on(plane, box, rows.first(i), scratch);
    if (!y) return std::nullopt;
    x = plane.lift(*y);
  }
  return x;
}

template <int D>
double least_cost(const Problem& problem, Random& random) {
  const std::size_t count = problem.row_upper.size();
  const double* values = problem.matrix.values().data();
  // NOLINTBEGIN(modernize-avoid-c-arrays): a vector would fill them first.
  const auto rows = std::make_unique_for_overwrite<HalfSpace<D>[]>(count);
  const auto scratch = D > 2 ? std::make_unique_for_overwrite<HalfSpace<2>[]>(count + 2) : nullptr;
  // NOLINTEND(modernize-avoid-c-arrays)
  // Copies and shuffles in one pass, with no division.
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t place = (random.bits() >> 32) * (i + 1) >> 32;
    if (place != i) rows[i] = rows[place];
    for (int j = 0; j < D; ++j) rows[place].normal[j] = values[i * D + j];
    rows[place].side = problem.row_upper[i];
  }
  Box<D> box;
  for (int j = 0; j < D; ++j) {
    box.cost[j] = problem.cost[j];
    box.lower[j] = std::max(problem.lower[j], -kFar);
    box.upper[j] = std::min(problem.upper[j], kFar);
  }
  const std::optional<Point<D>> x = minimise<D>(box, {rows.get(), count}, scratch.get());
  if (!x) return NAN;
  double cost = 0.0;
  for (int j = 0; j < D; ++j) cost += box.cost[j] * (*x)[j];
  return cost;
}

}  // namespace

/// For a dense, bounded problem of two or three columns that is minimised and whose rows have upper
/// sides only. Allocating and shuffling count, and each call shuffles differently.
extern "C" Outcome bench_seidel_solve(const Problem* problem) {
  static Random random(1);
  const Stopwatch watch;
  const double objective =
      problem->cost.size() == 2 ? least_cost<2>(*problem, random) : least_cost<3>(*problem, random);
  return {watch.seconds(), objective, 0, !std::isnan(objective)};
}

}  // namespace smm::bench
