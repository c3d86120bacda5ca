#include "support/arena.hpp"

#include <memory>
#include <new>

namespace smm {
namespace {

#ifdef __SANITIZE_ADDRESS__
constexpr std::size_t kBlockBytes = 0;  // A block per array lets the sanitizer see overruns.
#else
constexpr std::size_t kBlockBytes = std::size_t{32} * 1024;
#endif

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
