// The walls' data. The passes over them are in wall_passes.cpp.
#include "core/surface/walls.hpp"

#include <algorithm>
#include <cmath>

#include "core/lp/row_product.hpp"
#include "core/lp/typical_distance.hpp"
#include "core/lp/validation.hpp"
#include "core/support/random.hpp"
#include "core/support/row_ranges.hpp"

namespace smm {

Walls::Walls(const Problem& problem, int threads, Arena& arena)
    : problem_(problem),
      matrix_(problem.matrix, threads, arena),
      dimension_(problem.matrix.columns()),
      width_(padded(dimension_)),
      rows_(problem.matrix.rows()),
      values_(arena.filled<double>(width_ + padded(rows_))),
      lower_(arena.take<double>(values_.size())),
      upper_(arena.take<double>(values_.size())),
      stop_lower_(arena.take<double>(values_.size())),
      stop_upper_(arena.take<double>(values_.size())),
      statuses_(arena.filled<WallStatus>(values_.size())),
      releases_(arena.filled<std::uint8_t>(values_.size())),
      inverse_column_scales_(arena.filled<double>(width_, 1.0)) {}

void Walls::load_matrix() {
  matrix_.load();
  for (int j = 0; j < dimension_; ++j) {
    const double inverse = 1.0 / matrix_.column_scales()[j];
    values_[j] *= inverse / inverse_column_scales_[j];
    inverse_column_scales_[j] = inverse;
  }
}

void Walls::load_sides() {
  const auto load = [&](const double* lower, const double* upper, const double* scales, int count,
                        int place) {
    kernels_.scale_bounds(lower, scales, count, kHuge, -kInfinity, lower_.data() + place);
    kernels_.scale_bounds(upper, scales, count, kHuge, kInfinity, upper_.data() + place);
    std::copy_n(lower_.data() + place, padded(count), stop_lower_.data() + place);
    std::copy_n(upper_.data() + place, padded(count), stop_upper_.data() + place);
  };
  load(problem_.lower.data(), problem_.upper.data(), inverse_column_scales_.data(), dimension_, 0);
  for_each_range(rows_, matrix_.threads(), [&](int, int begin, int end) {
    load(problem_.row_lower.data() + begin, problem_.row_upper.data() + begin,
         matrix_.row_scales().data() + begin, end - begin, width_ + begin);
  });
  find_unit();
}

// From the rows' sides where there are any: bounds are often huge numbers that stand for infinity.
void Walls::find_unit() {
  constexpr int kDenseSample = 8;
  TypicalDistance typical;
  const auto sample = [&](int begin, int end, int stride) {
    for (int place = begin; place < end; place += stride) typical.add(lower_[place], upper_[place]);
  };
  sample(width_, width_ + rows_, matrix_.is_sparse() ? 1 : 1 + rows_ / kDenseSample);
  if (!typical.is_telling()) sample(0, size(), 1);
  unit_ = typical.value();
}

void Walls::perturb(double relative_distance) {
  for (int place = 0; place < size(); ++place) {
    const WallStatus status = statuses_[place];
    if (is_active(status) || lower_[place] >= upper_[place]) {
      continue;
    }
    const double share = relative_distance * Random(place).uniform(1.0, 2.0);
    lower_[place] -= share * (unit_ + std::abs(lower_[place]));
    upper_[place] += share * (unit_ + std::abs(upper_[place]));
    set_status(place, status);
  }
}

void Walls::set_status(int place, WallStatus status) {
  statuses_[place] = status;
  const bool is_inside = status == WallStatus::inside;
  stop_lower_[place] = is_inside || status == WallStatus::above ? lower_[place] : -kInfinity;
  stop_upper_[place] = is_inside || status == WallStatus::below ? upper_[place] : kInfinity;
}

void Walls::clear_statuses() {
  std::ranges::fill(statuses_, WallStatus::inside);
  std::ranges::copy(lower_, stop_lower_.begin());
  std::ranges::copy(upper_, stop_upper_.begin());
}

void Walls::forget_releases() { std::ranges::fill(releases_, 0); }

void Walls::add_normal(int place, double factor, double* sum) const {
  if (place < width_) {
    sum[place] += factor;
  } else {
    matrix_.add_row(place - width_, factor, sum);
  }
}

double Walls::fresh_value(int place, std::span<const double> x) const {
  const int row = row_of(place);
  if (row < 0) return values_[place];
  return product(problem_.matrix.row(row), x) * matrix_.row_scales()[row];
}

double Walls::true_side(int place, bool upper) const {
  const int row = row_of(place);
  if (row < 0)
    return (upper ? problem_.upper : problem_.lower)[place] * inverse_column_scales_[place];
  return (upper ? problem_.row_upper : problem_.row_lower)[row] * matrix_.row_scales()[row];
}

Matrix::Row Walls::normal(int id) { return id < width_ ? Matrix::Row{} : matrix_.row(id - width_); }

}  // namespace smm
