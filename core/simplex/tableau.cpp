#include "core/simplex/tableau.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "core/lp/typical_distance.hpp"

namespace smm {
namespace {

// Of the magnitudes that are neither zero nor infinite, as a power of two.
class GeometricMean {
 public:
  void add(double value) {
    const auto bits = std::bit_cast<std::uint64_t>(std::abs(value));
    if (bits == 0 || bits >= std::bit_cast<std::uint64_t>(kInfinity)) return;
    sum_ += bits >> kDroppedBits;
    ++count_;
  }
  double value() const {
    if (count_ == 0) return 1.0;
    const auto mean = std::bit_cast<double>(sum_ / count_ << kDroppedBits);
    return power_of_two(std::clamp(rough_log2(mean), -200.0, 200.0));
  }

 private:
  // A double's bits are a rough logarithm. Without their lower half, their sum cannot overflow.
  static constexpr unsigned kDroppedBits = 32;

  std::uint64_t sum_ = 0;
  std::uint64_t count_ = 0;
};

}  // namespace

Tableau::Tableau(int most_columns, int most_rows, int most_slots, Arena& arena)
    : row_variables_(arena.take<int>(most_rows)),
      slot_variables_(arena.take<int>(most_slots)),
      user_rows_(arena.take<int>(most_rows)),
      weights_(arena.take<double>(padded(most_rows))) {
  const std::size_t count = padded(most_columns + most_rows);
  variables_ = {arena.take<double>(count), arena.take<double>(count), arena.take<double>(count),
                arena.take<double>(count), arena.take<double>(count), arena.take<Side>(count)};
}

void Tableau::load_columns_sides(const LpView& problem) {
  for (int j = 0; j < columns_; ++j) set_sides(j, problem.lower[j], problem.upper[j]);
}

// By the typical cost and not by the largest, so that a penalty does not hide the others.
void Tableau::load_costs(const LpView& problem) {
  GeometricMean typical;
  for (int j = 0; j < columns_; ++j)
    typical.add(variables_.cost[j] = problem.cost[j] * variables_.scale[j]);
  cost_unit_ = (problem.sense == Sense::minimize ? 1.0 : -1.0) * typical.value();
  const double scale = 1.0 / cost_unit_;
  for (double& cost : variables_.cost.first(columns_)) cost *= scale;
}

// From the rows' sides where there are any: bounds are often huge numbers that stand for infinity.
void Tableau::find_unit() {
  const int samples = is_dense() ? 4 : 64;
  TypicalDistance typical;
  const auto sample = [&](int begin, int end) {
    for (int v = begin; v < end; v += 1 + (end - begin) / samples)
      typical.add(variables_.lower[v], variables_.upper[v]);
  };
  sample(columns_, variable_count());
  if (!typical.is_telling()) sample(0, columns_);
  unit_ = typical.value();
}

// Zero itself stands for no wish.
void Tableau::rest_at(std::span<const double> x) {
  for (int j = 0; j < columns_; ++j)
    variables_.loose_value[j] =
        x[j] != 0.0 ? x[j] / variables_.scale[j] : std::numeric_limits<double>::min();
}

Side Tableau::resting_side(int variable) const {
  const double lower = variables_.lower[variable];
  const double upper = variables_.upper[variable];
  if (variables_.loose_value[variable] != 0.0 || std::min(-lower, upper) > far())
    return Side::loose;
  return std::abs(lower) <= std::abs(upper) ? Side::lower : Side::upper;
}

}  // namespace smm
