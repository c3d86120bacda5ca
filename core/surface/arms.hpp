#pragma once

#include <array>
#include <span>
#include <utility>

#include "core/support/arena.hpp"
#include "core/surface/arm_kernels.hpp"
#include "smm/matrix.hpp"

namespace smm {

/// What the walk climbs: the cost, or, until a point is feasible, minus the sum of violations.
enum class Objective { cost, feasibility };

/// The factorisation of an ActiveSet, kept as the n arms themselves and updated at each step.
///
/// Invariant: the first face_dimension() slots hold an orthonormal basis of the face. Each other
/// slot holds its wall's column of the pseudo-inverse: the shortest vector that changes that wall's
/// value by 1 and no other active wall's. Lengths and slopes are those of these vectors.
///
/// The matrix is stored by coordinates, and a coordinate
/// that rests on a bound is not stored at all, so bounds cost no arithmetic.
class Arms {
 public:
  Arms(int dimension, bool sparse, Arena& arena);

  static double bytes_needed(int dimension);

  /// Puts the bounds of variable j in slot j, for all j, with slopes of zero.
  void reset();

  int dimension() const { return dimension_; }
  int face_dimension() const { return face_dimension_; }
  /// The wall to which an edge arm belongs.
  int wall_id(int slot) const { return ids_[slot]; }
  std::span<const double> squared_lengths() const { return squared_lengths_; }

  /// The objective's product with each arm. On an optimal face these are the duals.
  std::span<double> slopes(Objective objective) { return slopes_[static_cast<int>(objective)]; }
  std::span<const double> slopes(Objective objective) const {
    return slopes_[static_cast<int>(objective)];
  }
  /// Whether the updates keep the slopes of Objective::feasibility too.
  void track_feasibility(bool track) { objective_count_ = track ? 2 : 1; }
  /// Adds `change`, a padded vector, to the objective.
  void add_to_objective(Objective objective, const double* change);

  /// out = factor * the arm. `out` is a padded vector, here and below.
  void write_arm(int slot, double factor, double* out) const;
  /// out = factor * the sum of the first `count` arms, each times its weight.
  void write_sum(const double* weights, int count, double factor, double* out) const;

  /// The product of a wall's normal with each arm. `exchange` and `activate` use the last one.
  std::span<const double> pivot_row(int id, const Matrix::Row& normal);
  /// At a vertex: the wall takes the slot. `arm` is the slot's arm times `factor`.
  void exchange(int slot, int id, const double* arm, double factor);
  /// The face loses a dimension to the wall, whose slot is then face_dimension(). False, with
  /// nothing changed, if the wall is parallel to the face.
  bool activate(int id);
  /// The face gains a dimension. The wall in slot face_dimension() moves to `slot`.
  void release(int slot);

  /// Roughly in processor cycles, since the last call.
  double take_work() { return std::exchange(work_, 0.0); }

 private:
  bool is_bound(int id) const { return id < dimension_; }
  std::span<double* const> stored_rows() const { return rows_.first(stored_); }
  void store_coordinate(int coordinate);
  void drop_coordinate(int coordinate, int slot);
  void assign(int slot, int id, double squared_length);
  void swap_slots(int a, int b);
  void project(const Matrix::Row& vector, double* out);
  void drop_noise(double* products) const;
  void set_column(int slot) const;
  void update_lengths(const double* change, const double* overlap, double squared_norm);

  const VectorKernels& vectors_ = vector_kernels();
  const ArmKernels& kernels_ = arm_kernels();
  int dimension_;
  int width_;  // padded(dimension_)
  bool sparse_;
  int face_dimension_ = 0;
  int objective_count_ = 1;
  int active_rows_ = 0;

  // The first stored_ rows are in use, for the coordinates beside them; the others are spare.
  int stored_ = 0;
  std::span<double*> rows_;
  std::span<int> coordinates_;
  // Per coordinate: its place in rows_, or, on a bound, -1 - its slot.
  std::span<int> places_;

  std::span<int> ids_;
  std::span<double> squared_lengths_;
  std::span<double> length_peaks_;
  std::array<std::span<double>, 2> slopes_;

  std::span<double> pivot_row_;
  std::span<double> overlap_;
  std::span<double> face_part_;
  std::span<double> products_;
  std::span<int> blocks_;
  Terms terms_;
  double work_ = 0.0;
};

}  // namespace smm
