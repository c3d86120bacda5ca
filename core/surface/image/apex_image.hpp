#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "core/surface/image/projection.hpp"
#include "smm/problem.hpp"

namespace smm {

/// Stands for a side that does not exist.
inline constexpr float kNoSide = 1e12F;

/// The whole polytope as the start network sees it: a value, two sides and a cost for each wall,
/// in units and from a point that the problem itself gives, so that the user's do not show.
///
/// Invariant, from `take` until `focus`: all values are 0 at the apex, where a typical wall lies 1
/// away and has a multiplier near 1. The cost is minimised. The walls of the padding have no side
/// and no cost.
class ApexImage {
 public:
  /// The problem must have a row and a column, all its vectors filled, and outlive the image.
  ApexImage(const Problem& problem, int threads, Arena& arena,
            InstructionSet set = widest_instruction_set());

  static double bytes_needed(const Matrix& matrix);

  /// Reads the problem as it is now. False if the budget ran out; a call that `goes_on` then keeps
  /// what was done, and needs the same problem.
  bool take(Budget& budget, bool goes_on = false);

  /// Keeps only the walls whose weight is not 0, and multiplies their values by it, so that they
  /// weigh more or less in the projection. A column that goes is fixed on its side, 1 or -1. The
  /// values and multipliers are changed to match, but the values are not projected.
  void focus(std::span<const float> weights, std::span<const float> sides, float* values,
             float* multipliers);
  /// Must follow `focus`. False if the budget ran out; the next call goes on.
  bool factorise(Budget& budget) { return projection_.factorise(budget); }

  /// That are shown.
  int columns() const { return columns_; }
  int rows() const { return rows_; }
  /// Column j is the wall j, and row i the wall first_row() + i.
  int first_row() const { return padded(columns_); }
  int walls() const { return first_row() + padded(rows_); }
  /// What the network is told of those.
  float shape() const {
    return std::log(static_cast<float>(std::max(columns_, 1)) /
                    static_cast<float>(std::max(rows_, 1)));
  }
  /// Which wall it was before `focus`; -1 for the padding.
  int home(int wall) const { return homes_[wall]; }
  /// Its index among the user's columns and then rows. Not for the padding.
  int user_wall(int wall) const {
    const int n = problem_.matrix.columns();
    return homes_[wall] < n ? homes_[wall] : homes_[wall] - padded(n) + n;
  }

  std::span<const float> lower() const { return lower_.first(walls()); }
  std::span<const float> upper() const { return upper_.first(walls()); }
  std::span<const float> cost() const { return cost_.first(walls()); }
  const Projection& projection() const { return projection_; }

  /// From the walls' values to the user's point, and back.
  void write_point(const float* values, std::span<double> x) const;
  void write_values(std::span<const double> x, std::span<float> values) const;
  /// The size of a wall's multiplier, in the user's units.
  double user_multiplier(int wall, float multiplier) const {
    return std::abs(multiplier) * scales_[wall] * cost_unit_;
  }

 private:
  void narrow_rows();
  float own_share(const float* measures) const;
  void scale_matrix();
  void load_sides();
  void find_apex();
  void load_cost();
  void fix_columns(std::span<const float> weights, std::span<const float> sides);
  void keep_entries(std::span<const float> weights, int former_first_row);
  double user_value(int wall, float value) const {
    return (double{value} * unit_ + apex_[wall]) / scales_[wall];
  }

  const Problem& problem_;
  const ProjectionKernels& kernels_;
  int columns_ = problem_.matrix.columns();
  int rows_ = problem_.matrix.rows();
  Projection projection_;
  std::span<int> homes_;
  std::span<float> lower_;
  std::span<float> upper_;
  std::span<float> cost_;
  std::span<float> apex_;  // Before the change of unit.
  std::span<float> spare_;
  std::span<float> sample_;
  std::span<double> scales_;  // A wall's value is this times the user's, less the apex, over unit_.
  std::span<double> dense_row_;
  std::span<double> fixed_point_;  // For the columns that are not shown, in the user's units.
  float unit_ = 1.0F;
  double cost_unit_ = 1.0;
  bool is_scaled_ = false;
};

}  // namespace smm
