// Memory on the GPU, and the ways to fill it.
#pragma once

#include <cstring>
#include <mutex>
#include <vector>

#include "infer/batch/gpu/gpu.hpp"

namespace smm::gpu {

/// Arrays begin on a line of the GPU's cache.
constexpr std::size_t aligned(std::size_t bytes) {
  constexpr std::size_t kLine = 128;
  return (bytes + kLine - 1) / kLine * kLine;
}

/// It only grows, since allocating is slow and freeing waits for the whole GPU.
class Buffer {
 public:
  /// What it has held may be lost.
  std::byte* reserve(Gpu& gpu, std::size_t bytes,
                     Memory (Gpu::*allocate)(std::size_t) = &Gpu::allocate) {
    if (memory_ && bytes <= size_) return memory_.get();
    *this = {};
    const std::size_t size = aligned(bytes + bytes / 4 + 1);
    memory_ = (gpu.*allocate)(size);
    size_ = size;
    return memory_.get();
  }
  std::size_t size() const { return size_; }

 private:
  Memory memory_;
  std::size_t size_ = 0;
};

/// Arrays that go to the GPU in one copy.
class Upload {
 public:
  /// `send` will set the pointer.
  template <typename T>
  void add(std::span<const std::type_identity_t<T>> values, const T*& pointer) {
    const std::size_t offset = bytes_.size();
    bytes_.resize(offset + aligned(values.size_bytes()));
    if (!values.empty()) std::memcpy(&bytes_[offset], values.data(), values.size_bytes());
    pointers_.emplace_back(
        [&pointer, offset](std::byte* all) { pointer = reinterpret_cast<const T*>(all + offset); });
  }

  void send(Gpu& gpu, Buffer& to) const {
    std::byte* const all = to.reserve(gpu, bytes_.size());
    gpu.copy(all, bytes_.data(), bytes_.size());
    for (const auto& set : pointers_) set(all);
  }

 private:
  std::vector<std::byte> bytes_;
  std::vector<std::function<void(std::byte*)>> pointers_;
};

/// Pinned buffers, which any thread may borrow.
class PinnedPool {
 public:
  template <typename Use>
  void lend(Gpu& gpu, std::size_t numbers, const Use& use) {
    Buffer buffer;
    if (const std::lock_guard lock(mutex_); !spare_.empty()) {
      buffer = std::move(spare_.back());
      spare_.pop_back();
    }
    use(reinterpret_cast<double*>(
        buffer.reserve(gpu, sizeof(double) * std::max(numbers, kNumbers), &Gpu::allocate_pinned)));
    const std::lock_guard lock(mutex_);
    spare_.push_back(std::move(buffer));
  }

  /// So many fill the bus, and still fit in a core's cache.
  static constexpr std::size_t kNumbers = std::size_t{1} << 17U;

 private:
  std::mutex mutex_;
  std::vector<Buffer> spare_;
};

}  // namespace smm::gpu
