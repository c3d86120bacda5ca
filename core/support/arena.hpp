#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <type_traits>

namespace smm {

/// Doubles in the widest vector. Arrays that kernels pass over are padded to a multiple of it.
inline constexpr int kPadding = 8;

constexpr int padded(int size) { return (size + kPadding - 1) / kPadding * kPadding; }

/// Hands out cache-aligned arrays that live as long as it does. A small solve takes microseconds,
/// so its forty arrays must not cost forty allocations.
class Arena {
 public:
  Arena() = default;
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena();

  /// The array is not initialised, so pages that are never used are never committed.
  template <typename T>
  std::span<T> take(std::size_t count) {
    static_assert(std::is_trivially_destructible_v<T>);
    const std::size_t bytes = (count * sizeof(T) + kAlignment - 1) / kAlignment * kAlignment;
    if (bytes >= left_) return {static_cast<T*>(take_from_new_block(bytes)), count};
    T* array = reinterpret_cast<T*>(next_);
    next_ += bytes;
    left_ -= bytes;
    return {array, count};
  }

  template <typename T>
  std::span<T> filled(std::size_t count, const T& value = {}) {
    const std::span<T> array = take<T>(count);
    std::fill(array.begin(), array.end(), value);
    return array;
  }

 private:
  static constexpr std::size_t kAlignment = 64;

  void* take_from_new_block(std::size_t bytes);

  void* last_block_ = nullptr;  // Each block begins with the address of the one before.
  std::byte* next_ = nullptr;
  std::size_t left_ = 0;
};

}  // namespace smm
