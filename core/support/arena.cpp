#include "core/support/arena.hpp"

#include <sys/mman.h>

#include <memory>
#include <new>

namespace smm {
namespace {

#ifdef __SANITIZE_ADDRESS__
constexpr std::size_t kBlockBytes = 0;  // A block per array lets the sanitizer see overruns.
#else
constexpr std::size_t kBlockBytes = std::size_t{32} * 1024;
#endif

// A large solve touches its memory once or twice, so it would spend a third of its time on the
// faults of small pages.
void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = std::size_t{2} << 20U;
  if (bytes < 2 * kHugePage || std::align(kHugePage, kHugePage, start, bytes) == nullptr) return;
  madvise(start, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

}  // namespace

Arena::~Arena() {
  while (last_block_ != nullptr) {
    void* block = last_block_;
    last_block_ = *static_cast<void**>(block);
    ::operator delete(block);
  }
}

void* Arena::take_from_new_block(std::size_t bytes) {
  std::size_t space = std::max(bytes, kBlockBytes) + kAlignment;
  void* block = ::operator new(sizeof(void*) + space);
  prefer_huge_pages(block, space);
  *static_cast<void**>(block) = last_block_;
  last_block_ = block;
  void* array = static_cast<void**>(block) + 1;
  std::align(kAlignment, bytes, array, space);
  if (space - bytes > left_) {
    next_ = static_cast<std::byte*>(array) + bytes;
    left_ = space - bytes;
  }
  return array;
}

}  // namespace smm
