#pragma once

#include <cmath>
#include <optional>
#include <span>

#include "core/support/vector_kernels.hpp"
#include "core/surface/wall.hpp"

namespace smm {

/// How far a ray goes, and what stops it.
struct Step {
  double length = HUGE_VAL;  ///< In multiples of the direction.
  int wall = -1;
  WallStatus side = WallStatus::inside;
  double rate = 0.0;     ///< Of the wall's value along the direction.
  bool is_zero = false;  ///< The wall was touched already.
  /// Not negative where the ray crosses from one side of this slot's wall to the other.
  int crossed_slot = -1;

  bool is_unbounded() const { return wall < 0; }
};

/// A feasible direction: a sum of arms.
struct Direction {
  /// An active wall that the direction leaves, and how fast.
  struct Departure {
    int slot;
    double rate;
  };

  /// The padded vector itself, followed by room for its rate on each row.
  std::span<double> rates;
  double length = 0.0;
  std::span<Departure> departure_room;
  int departure_count = 0;
  /// Where the arms' rates on the rows are known already: the direction's are this sum of them.
  Terms parts;
  /// The first wall ahead, if the guide has found it already.
  std::optional<Step> first_wall;
  /// Whether a network's outputs have chosen it.
  bool is_scored = false;

  std::span<Departure> departures() const { return departure_room.first(departure_count); }
  void depart(int slot, double rate) { departure_room[departure_count++] = {slot, rate}; }

  void clear() {
    departure_count = parts.count = 0;
    first_wall.reset();
    is_scored = false;
  }
};

}  // namespace smm
