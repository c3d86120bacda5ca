#pragma once

#include <cmath>
#include <span>

#include "core/image/projection.hpp"
#include "smm/problem.hpp"

namespace smm {

/// Stands for a side that does not exist.
inline constexpr float kNoSide = 1e12F;

/// The whole polytope as the start network sees it: a value, two sides and a cost for each wall,
/// in units and from a point that the problem itself gives, so that the user's do not show.
///
/// Invariant, after `take`: all values are 0 at the apex, where a typical wall lies 1 away and has
/// a multiplier near 1. The cost is minimised. The walls of the padding have no side and no cost.
class ApexImage {
 public:
  /// The problem must have a row and a column, all its vectors filled, and outlive the image.
  ApexImage(const Problem& problem, int threads, Arena& arena,
            InstructionSet set = widest_instruction_set());

  static double bytes_needed(const Matrix& matrix);

  /// Reads the problem as it is now. False if the budget ran out; a call that `goes_on` then keeps
  /// what was done, and needs the same problem.
  bool take(Budget& budget, bool goes_on = false);

  int columns() const { return problem_.matrix.columns(); }
  int rows() const { return problem_.matrix.rows(); }
  /// Column j is the wall j, and row i the wall first_row() + i.
  int first_row() const { return padded(columns()); }
  int walls() const { return static_cast<int>(lower_.size()); }

  std::span<const float> lower() const { return lower_; }
  std::span<const float> upper() const { return upper_; }
  std::span<const float> cost() const { return cost_; }
  const Projection& projection() const { return projection_; }

  /// From the walls' values to the user's point, and back.
  void write_point(std::span<const float> values, std::span<double> x) const;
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

  const Problem& problem_;
  const ProjectionKernels& kernels_;
  Projection projection_;
  std::span<float> lower_;
  std::span<float> upper_;
  std::span<float> cost_;
  std::span<float> apex_;  // Before the change of unit.
  std::span<float> spare_;
  std::span<float> sample_;
  std::span<double> scales_;  // A wall's value is this times the user's, less the apex, over unit_.
  std::span<double> dense_row_;
  float unit_ = 1.0F;
  double cost_unit_ = 1.0;
  bool is_scaled_ = false;
};

}  // namespace smm
