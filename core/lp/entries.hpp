#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "smm/problem.hpp"

namespace smm {

/// The five vectors that a scenario may change. Laid end to end, their numbers are the problem's
/// *entries*; stored datasets and models depend on this order.
inline constexpr int kVectorCount = 5;
inline constexpr std::array<std::vector<double> Problem::*, kVectorCount> kVectors{
    &Problem::cost, &Problem::row_lower, &Problem::row_upper, &Problem::lower, &Problem::upper};
inline constexpr std::array<const char*, kVectorCount> kVectorNames{"c", "row_lower", "row_upper",
                                                                    "lower", "upper"};

/// Where an entry stands. Its wall is its column, or the number of columns plus its row.
struct EntryPlace {
  int vector;
  int index;
  int wall;
  int side;  ///< As in a Basis; 0 for a cost.
};

struct EntryLayout {
  int rows;
  int columns;

  int length(int vector) const { return vector == 1 || vector == 2 ? rows : columns; }
  std::size_t start(int vector) const {
    std::size_t start = 0;
    for (int k = 0; k < vector; ++k) start += length(k);
    return start;
  }
  std::size_t size() const { return start(kVectorCount); }

  EntryPlace place(int entry) const {
    int vector = 0;
    while (entry >= length(vector)) entry -= length(vector++);
    const int side = vector % 2 == 1 ? -1 : 1;
    return {vector, entry, vector == 1 || vector == 2 ? columns + entry : entry,
            vector == 0 ? 0 : side};
  }
};

inline constexpr double kFarthestInput = 16.0;

/// An entry as a family model sees it: in standard deviations from its mean, and cut off, so that a
/// side which is absent is a number too.
inline float standardised(double value, float mean, float scale) {
  const double distance = (value - mean) * scale;
  return static_cast<float>(distance < kFarthestInput
                                ? distance > -kFarthestInput ? distance : -kFarthestInput
                                : kFarthestInput);
}

}  // namespace smm
