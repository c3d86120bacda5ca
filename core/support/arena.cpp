#include "core/support/arena.hpp"

#include <bit>
#include <memory>
#include <new>

#include "core/support/memory.hpp"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#endif

namespace smm {
namespace {

#ifdef __SANITIZE_ADDRESS__
constexpr std::size_t kBlockBytes = 0;  // A block per array lets the sanitizer see overruns.
#else
constexpr std::size_t kBlockBytes = std::size_t{32} * 1024;
#endif
// A block for a larger array is no larger than that, and so holds no other.
constexpr std::size_t kLargestReused = std::size_t{32} << 20U;

// One of four sizes between two powers of two. A problem that grows by edits then finds the block
// of the solver before it, where a slightly larger one would be fresh memory, which is slow to
// touch.
std::size_t usual_size(std::size_t bytes) {
  if (kBlockBytes == 0 || bytes > kLargestReused) return bytes;
  const std::size_t step = std::bit_floor(bytes) / 4;
  return (bytes + step - 1) / step * step;
}

}  // namespace

Arena::~Arena() {
  while (last_block_ != nullptr) {
    Block* const previous = last_block_->previous;
    ::operator delete(std::exchange(last_block_, previous));
  }
}

void Arena::release_block(const void* array, std::size_t bytes) {
  if (bytes <= kLargestReused) return;
  for (Block** link = &last_block_; *link != nullptr; link = &(*link)->previous) {
    Block* const block = *link;
    // A longer one was set aside for several arrays.
    if (block->array != array || block->array_bytes >= bytes + kAlignment) continue;
    *link = block->previous;
    return ::operator delete(block);
  }
}

void Arena::set_aside(std::size_t bytes, bool will_be_filled) {
  if (bytes < left_) return;
#ifdef __SANITIZE_ADDRESS__
  bytes += 1000 * kAlignment;
#endif
  next_ = static_cast<std::byte*>(take_from_new_block(bytes, will_be_filled));
  left_ = bytes;
}

// Leaves a gap after an array in a shared block, so that the sanitizer sees overruns there too.
void Arena::guard([[maybe_unused]] void* array, [[maybe_unused]] std::size_t bytes) {
#ifdef __SANITIZE_ADDRESS__
  const std::size_t gap = std::min(left_, kAlignment);
  next_ += gap;
  left_ -= gap;
  std::byte* end = static_cast<std::byte*>(array) + bytes;
  ASAN_POISON_MEMORY_REGION(end, next_ - end);
#endif
}

void* Arena::take_from_new_block(std::size_t bytes, bool will_be_filled) {
  std::size_t space = usual_size(std::max(bytes, kBlockBytes)) + kAlignment;
  void* block = ::operator new(sizeof(Block) + space);
  if (will_be_filled) prefer_huge_pages(block, space);
  void* array = static_cast<Block*>(block) + 1;
  std::align(kAlignment, bytes, array, space);
  last_block_ = new (block) Block{last_block_, array, bytes};
  if (space - bytes > left_) {
    next_ = static_cast<std::byte*>(array) + bytes;
    left_ = space - bytes;
  }
  return array;
}

}  // namespace smm
