#pragma once

#include <cstdint>
#include <span>
#include <utility>

#include "core/surface/direction.hpp"
#include "core/surface/scaled_matrix.hpp"
#include "core/surface/tolerances.hpp"
#include "smm/problem.hpp"

namespace smm {

/// The scaled bounds and rows, and their values at the point. All work over the rows is here, as a
/// map and a reduction, split over vector lanes and threads. A wall's `place` in the arrays is its
/// id.
///
/// Invariant: a side can stop a ray unless its wall is active or the point lies beyond it.
class Walls {
 public:
  Walls(const Problem& problem, int threads, Arena& arena);

  /// Scales the problem's matrix anew. The point stays where it is; the sides must be loaded next.
  void load_matrix();
  /// Takes the sides from the problem, unperturbed. The active walls' statuses must be set again.
  void load_sides();
  /// Moves each side that is not active out by a different small distance.
  void perturb(double relative_distance);

  const ScaledMatrix& matrix() const { return matrix_; }
  int dimension() const { return dimension_; }
  /// The number of places: the padded bounds and then the padded rows.
  int size() const { return static_cast<int>(values_.size()); }
  int rows() const { return rows_; }
  /// The typical distance of a wall from the origin.
  double unit() const { return unit_; }

  /// Negative for a bound.
  int row_of(int place) const { return place - width_; }

  std::span<double> point() { return values_.first(width_); }
  std::span<const double> point() const { return values_.first(width_); }
  double value(int place) const { return values_[place]; }
  double lower(int place) const { return lower_[place]; }
  double upper(int place) const { return upper_[place]; }
  Wall wall_at(int place) const { return {place, releases_[place], lower_[place], upper_[place]}; }
  WallStatus status(int place) const { return statuses_[place]; }
  void set_status(int place, WallStatus status);
  /// Makes every status WallStatus::inside.
  void clear_statuses();
  void count_release(int place) { releases_[place] += releases_[place] < UINT8_MAX ? 1 : 0; }
  void forget_releases();
  /// sum += factor * the wall's normal.
  void add_normal(int place, double factor, double* sum) const;

  /// A wall's value at x, which is the point in the user's units, with no rounding gathered.
  double fresh_value(int place, std::span<const double> x) const;
  /// A side as it is without the perturbation.
  double true_side(int place, bool upper) const;

  /// A row's normal, valid until the next call; empty for a bound.
  Matrix::Row normal(int id);

  /// Computes the rows' values from the point.
  void measure();
  /// Fills in the rates on the rows of arrays that begin with a vector.
  void multiply(std::span<double* const> arrays) const;
  /// Moves the point, and the rows' values with it.
  void advance(const Direction& direction, double length);
  /// The ratio test. It also fills in the direction's rates.
  Step first_wall(const Direction& direction, const Tolerances& tolerances) const;
  /// Fills in the rates of unit arms, and reports what lies along each.
  void scan(std::span<double* const> arms, const Tolerances& tolerances,
            std::span<ArmScan> scans) const;
  /// The places whose slack is below margin + relative * |value|. Active sides have none.
  std::span<int> list_close(double margin, double relative, std::span<int> room) const;

  /// Roughly in processor cycles, since the last call.
  double take_work() { return std::exchange(work_, 0.0); }

 private:
  template <typename Result, typename Map, typename Reduce>
  Result map_reduce(const Map& map, const Reduce& reduce) const;
  void multiply_block(std::span<double* const> arrays, int begin, int end) const;
  WallArrays arrays(double overshoot, double min_rate) const;
  void find_unit();
  void count_pass(std::size_t vectors, double per_wall) const;

  const Problem& problem_;
  const VectorKernels& vectors_ = vector_kernels();
  const WallKernels& kernels_ = wall_kernels();
  ScaledMatrix matrix_;
  int dimension_;
  int width_;  // padded(dimension_)
  int rows_;
  double unit_ = 1.0;
  mutable double work_ = 0.0;

  std::span<double> values_;
  std::span<double> lower_;
  std::span<double> upper_;
  // The sides that can stop a ray: infinite where a side is active or violated.
  std::span<double> stop_lower_;
  std::span<double> stop_upper_;
  std::span<WallStatus> statuses_;
  std::span<std::uint8_t> releases_;
  std::span<double> inverse_column_scales_;
};

}  // namespace smm
