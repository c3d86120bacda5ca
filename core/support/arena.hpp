#pragma once

#include <algorithm>
#include <cstddef>
#include <new>
#include <span>
#include <type_traits>
#include <utility>

namespace smm {

/// Doubles in the widest vector. Arrays that kernels pass over are padded to a multiple of it.
inline constexpr int kPadding = 8;

constexpr int padded(int size) { return (size + kPadding - 1) / kPadding * kPadding; }

/// Floats in the widest vector. Rows of floats lie a multiple of it apart, and so are aligned.
inline constexpr int kFloatPadding = 2 * kPadding;

constexpr int float_stride(int size) {
  return (size + kFloatPadding - 1) / kFloatPadding * kFloatPadding;
}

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
    const std::size_t bytes = bytes_of<T>(count);
    if (bytes >= left_) return {static_cast<T*>(take_from_new_block(bytes)), count};
    T* array = reinterpret_cast<T*>(next_);
    next_ += bytes;
    left_ -= bytes;
#ifdef __SANITIZE_ADDRESS__
    guard(array, count * sizeof(T));
#endif
    return {array, count};
  }

  template <typename T>
  std::span<T> filled(std::size_t count, const T& value = {}) {
    const std::span<T> array = take<T>(count);
    std::fill(array.begin(), array.end(), value);
    return array;
  }

  /// Likewise, for room of which only a small and unknown part will be used.
  template <typename T>
  std::span<T> reserve(std::size_t count) {
    const std::size_t bytes = bytes_of<T>(count);
    if (bytes < left_) return take<T>(count);
    return {static_cast<T*>(take_from_new_block(bytes, false)), count};
  }

  /// Likewise, but never out of what has been set aside for others.
  template <typename T>
  std::span<T> take_apart(std::size_t count) {
    return {static_cast<T*>(take_from_new_block(bytes_of<T>(count), false)), count};
  }

  /// For an array that has been outgrown. Only a large one's memory goes back before the arena's.
  template <typename T>
  void release(std::span<T> array) {
    release_block(array.data(), array.size_bytes());
  }

  /// The object is never destroyed, so it must own nothing outside the arena.
  template <typename T, typename... Arguments>
  T& make(Arguments&&... arguments) {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= kAlignment);
    return *new (take<std::byte>(sizeof(T)).data()) T(std::forward<Arguments>(arguments)...);
  }

  /// The next so many bytes will be handed out without an allocation.
  void set_aside(std::size_t bytes, bool will_be_filled = true);

 private:
  static constexpr std::size_t kAlignment = 64;

  template <typename T>
  static std::size_t bytes_of(std::size_t count) {
    return (count * sizeof(T) + kAlignment - 1) / kAlignment * kAlignment;
  }

  // Stands at the beginning of its memory.
  struct Block {
    Block* previous;
    void* array;  // The one that it was made for.
    std::size_t array_bytes;
  };

  void* take_from_new_block(std::size_t bytes, bool will_be_filled = true);
  void release_block(const void* array, std::size_t bytes);

  void guard(void* array, std::size_t bytes);

  Block* last_block_ = nullptr;
  std::byte* next_ = nullptr;
  std::size_t left_ = 0;
};

}  // namespace smm
