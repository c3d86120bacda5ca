#pragma once

#include <cstdint>
#include <vector>

namespace smm {

/// The bounds and rows that a point rests on: -1 at the lower side, 1 at the upper, 0 otherwise.
/// At a vertex there are as many zeros as rows. There are more where the walk has ended inside a
/// face, as it may if the optimum is not unique.
struct Basis {
  std::vector<std::int8_t> columns;
  std::vector<std::int8_t> rows;

  bool operator==(const Basis&) const = default;
};

}  // namespace smm
