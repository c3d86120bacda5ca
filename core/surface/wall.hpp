#pragma once

#include <cstdint>

namespace smm {

/// The most arms that one pass over the walls can look along, and so that an image can show.
inline constexpr int kMaxArms = 8;

/// Where the point stands towards a wall.
enum class WallStatus : std::int8_t { inside, on_lower, on_upper, below, above };

inline bool is_active(WallStatus status) {
  return status == WallStatus::on_lower || status == WallStatus::on_upper;
}

/// A row or a variable's bounds: the walk treats both as a pair of parallel walls. Variable j has
/// the id j, and row i the id padded(n) + i.
struct Wall {
  int id = -1;
  int releases = 0;  ///< How often the walk has left it in this solve.
  double lower = 0.0;
  double upper = 0.0;
};

/// A wall that the walk stands on.
struct ActiveWall : Wall {
  std::int64_t since = 0;   ///< The step that reached it.
  double multiplier = 0.0;  ///< The exact rule's working value; it moves with the wall's slot.
};

}  // namespace smm
