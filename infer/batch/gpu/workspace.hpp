#pragma once

#include <array>

#include "infer/batch/gpu/family_copy.hpp"

namespace smm::gpu {

/// What one call holds on a GPU, and leaves for the next. No answer depends on it.
struct Workspace {
  explicit Workspace(std::shared_ptr<Gpu> own) : gpu(std::move(own)) {}

  /// The bytes that are free, or that `release` would set free.
  std::size_t usable_bytes() const {
    return gpu->free_bytes() + blocks.size() + pieces[0].size() + pieces[1].size();
  }
  void release() { blocks = pieces[0] = pieces[1] = {}; }

  std::shared_ptr<Gpu> gpu;
  FamilyCopy family;
  Buffer call;    ///< The solver's own vectors, and the indices.
  Buffer blocks;  ///< The memory of the blocks.
  /// While the kernel is at one, the host empties and fills the other.
  std::array<Buffer, 2> pieces;
  PinnedPool pinned;
};

/// Holds a workspace between the calls of a solver and its copies.
class SpareWorkspace {
 public:
  /// Null if there is none yet, or another call has it.
  std::unique_ptr<Workspace> exchange(std::unique_ptr<Workspace> workspace) {
    const std::lock_guard lock(mutex_);
    return std::exchange(spare_, std::move(workspace));
  }

 private:
  std::mutex mutex_;
  std::unique_ptr<Workspace> spare_;
};

}  // namespace smm::gpu
