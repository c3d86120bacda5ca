#pragma once

#include <cassert>
#include <span>
#include <utility>

#include "core/support/arena.hpp"
#include "core/surface/wall.hpp"

namespace smm {

/// Which walls the point lies on, and at which side. It holds no algebra.
///
/// Invariant: there are n slots. The first face_dimension() are empty, and stand for the face's own
/// dimensions; each other one holds a different wall. A factorisation numbers its arms by these
/// slots, and moves them as the functions here do.
class ActiveSet {
 public:
  ActiveSet(int dimension, Arena& arena)
      : walls_(arena.take<ActiveWall>(dimension)), senses_(arena.take<double>(padded(dimension))) {}

  int dimension() const { return static_cast<int>(walls_.size()); }
  int face_dimension() const { return face_dimension_; }
  int size() const { return dimension() - face_dimension_; }

  ActiveWall& wall(int slot) { return walls_[slot]; }
  const ActiveWall& wall(int slot) const { return walls_[slot]; }
  /// Padded. +1 at a lower side, -1 at an upper one, and 0 for equalities and the face: the way in
  /// which the slot's arm may be followed.
  std::span<const double> senses() const { return senses_; }
  double side(int slot) const {
    return senses_[slot] < 0.0 ? walls_[slot].upper : walls_[slot].lower;
  }

  /// Leaves no empty slot. Each must then be given its wall.
  void reset() {
    face_dimension_ = 0;
    std::ranges::fill(senses_, 0.0);
  }
  void set_side(int slot, WallStatus side) {
    assert(slot >= face_dimension_ && is_active(side));
    const Wall& wall = walls_[slot];
    senses_[slot] = wall.lower >= wall.upper ? 0.0 : side == WallStatus::on_lower ? 1.0 : -1.0;
  }
  /// Fills the last empty slot, and returns it.
  int add(const ActiveWall& wall) {
    assert(face_dimension_ > 0);
    walls_[--face_dimension_] = wall;
    return face_dimension_;
  }
  /// The wall in slot face_dimension() moves to `slot`, and leaves its own empty.
  void remove(int slot) {
    assert(slot >= face_dimension_);
    walls_[slot] = walls_[face_dimension_];
    senses_[slot] = senses_[face_dimension_];
    senses_[face_dimension_++] = 0.0;
  }

 private:
  std::span<ActiveWall> walls_;
  std::span<double> senses_;
  int face_dimension_ = 0;
};

}  // namespace smm
