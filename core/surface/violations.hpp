#pragma once

#include <span>

#include "core/surface/walls.hpp"

namespace smm {

/// The walls that the point lies beyond. The first phase climbs minus the sum of these distances:
/// an objective that is linear until a step passes back through one of them.
///
/// Invariant: places() are the walls whose status is `below` or `above`, but for one that a step
/// has just made active, and gradient() is the sum of their normals, each signed towards its wall.
class Violations {
 public:
  Violations(Walls& walls, Arena& arena);

  /// Finds them anew. A wall may be passed by margin + relative * |value|.
  void find(double margin, double relative);
  /// Forgets those that the point has come back to. Returns whether there were any.
  bool drop_satisfied();
  /// Forgets all.
  void clear();

  bool any() const { return !places_.empty(); }
  double total() const { return total_; }
  double largest() const;
  /// The violated walls.
  std::span<const int> places() const { return places_; }
  /// The gradient of the objective, and its change in the last drop_satisfied. Both are padded.
  std::span<const double> gradient() const { return gradient_; }
  std::span<const double> gradient_change() const { return change_; }

  /// The step at which the objective stops rising, if that comes before `limit`; else `limit`.
  Step shorten(const Direction& direction, double min_rate, const Step& limit);

 private:
  // Where a ray passes back through a violated wall, and the slope that it loses there.
  struct Crossing {
    double length;
    double speed;
    int place;
  };

  double sign(int place) const { return walls_.status(place) == WallStatus::below ? 1.0 : -1.0; }
  double distance(int place) const;
  Step select(std::span<Crossing> crossings, double slope) const;

  Walls& walls_;
  std::span<int> room_;
  std::span<int> places_;
  std::span<double> signs_;  // Beside places_; a wall's status is lost when it becomes active.
  std::span<Crossing> crossings_;
  std::span<double> gradient_;
  std::span<double> change_;
  double margin_ = 0.0;
  double relative_ = 0.0;
  double total_ = 0.0;
};

}  // namespace smm
