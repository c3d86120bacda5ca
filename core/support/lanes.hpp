// Scenarios side by side. An array "in lanes" holds kPadding numbers for each place, one of each
// scenario, so that one pass over a matrix serves them all.
#pragma once

#include <array>
#include <cstddef>
#include <new>
#include <vector>

#include "core/support/arena.hpp"

namespace smm {

template <typename T>
using PerLane = std::array<T, kPadding>;

template <typename T>
struct CacheAligned {
  using value_type = T;
  static constexpr std::align_val_t kAlignment{kPadding * sizeof(double)};

  CacheAligned() = default;
  template <typename Other>
  explicit CacheAligned(const CacheAligned<Other>& /*other*/) {}

  T* allocate(std::size_t count) {
    return static_cast<T*>(::operator new(count * sizeof(T), kAlignment));
  }
  void deallocate(T* array, std::size_t /*count*/) { ::operator delete(array, kAlignment); }
  bool operator==(const CacheAligned&) const = default;
};

using AlignedVector = std::vector<double, CacheAligned<double>>;

/// Where a place begins in an array in lanes.
constexpr std::size_t lane_start(int place) { return static_cast<std::size_t>(place) * kPadding; }

/// A padded vector of its own for each lane.
class LaneVectors {
 public:
  explicit LaneVectors(int size) : values_(lane_start(padded(size))) {
    for (int lane = 0; lane < kPadding; ++lane)
      starts_[lane] = values_.data() + static_cast<std::size_t>(lane) * padded(size);
  }
  LaneVectors(const LaneVectors&) = delete;
  LaneVectors& operator=(const LaneVectors&) = delete;

  double* operator[](int lane) const { return starts_[lane]; }
  const PerLane<double*>& all() const { return starts_; }

 private:
  AlignedVector values_;
  PerLane<double*> starts_{};
};

}  // namespace smm
