#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/support/fingerprint.hpp"
#include "core/support/random.hpp"
#include "core/support/stop.hpp"
#include "datasets/reader.hpp"
#include "ranks/communicator.hpp"

namespace smm {

/// One side of the split into training and validation. It goes by problem, since the states of
/// one walk are too alike to test each other.
struct Split {
  double validation_share = 0.0;
  bool is_validation = false;

  bool holds(std::uint64_t problem) const;
};

/// One pass over a rank's part of one side of a dataset, in flat memory: it reads blocks in a
/// random order into a pool, and deals the pool's samples in a random order.
/// Invariant: each sample of that part is in one place: an unread block, the pool, or a past batch.
class BatchStream {
 public:
  static constexpr std::size_t kPoolBytes = 32 << 20;

  /// Every rank must pass an equal `random`; each then reads other blocks.
  BatchStream(DatasetReader& reader, Split split, Random random, const Communicator& world,
              std::size_t pool_bytes = kPoolBytes);

  /// Puts the next `size` samples' images, labels, cosines and problems into the batch, or as many
  /// as are left. False if there were none.
  bool next(std::size_t size, Samples& batch);

 private:
  void refill();

  DatasetReader& reader_;
  Split split_;
  Random random_;
  std::uint64_t block_size_;
  std::size_t pool_size_;
  std::vector<std::uint64_t> blocks_;  // Still to be read.
  Samples pool_;
  std::vector<std::size_t> places_;  // In the pool, still to be dealt.
};

/// What one pass over the whole dataset finds. It does not depend on the ranks.
struct Census {
  std::uint64_t samples = 0;  ///< On the side that was asked for.
  Fingerprint content;        ///< Of every number that training reads.
};

/// Throws Error and Stopped.
Census take_census(DatasetReader& reader, Split split, const Communicator& world,
                   const StopRequest& should_stop);

}  // namespace smm
