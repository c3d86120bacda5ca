#include "core/io/gzip.hpp"

#include <fmt/core.h>

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>
#include <new>

#include "core/support/stop_scope.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// The most that the deflate format can expand.
constexpr std::uint64_t kMaxExpansion = 1032;
// Asks zlib for the gzip wrapper and the largest window.
constexpr int kGzipWindowBits = MAX_WBITS + 16;
constexpr std::size_t kChunkBytes = 1 << 16;

// Hands the unpacked bytes to `take`, block by block.
template <typename Take>
void inflate_blocks(std::string_view bytes, std::string_view name, Take take) {
  z_stream stream{};
  if (inflateInit2(&stream, kGzipWindowBits) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  std::array<char, kChunkBytes> block{};
  while (true) {
    poll_stop(kChunkBytes);
    const auto offered = static_cast<uInt>(std::min(bytes.size(), kChunkBytes));
    stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = kChunkBytes;
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_BUF_ERROR) {
      throw Error(fmt::format("{}: the gzip file is incomplete: it was cut off", name));
    }
    if (status != Z_OK && status != Z_STREAM_END) {
      throw Error(fmt::format("{}: the gzip file is damaged: {}", name,
                              stream.msg != nullptr ? stream.msg : zError(status)));
    }
    bytes.remove_prefix(offered - stream.avail_in);
    take(std::string_view(block.data(), kChunkBytes - stream.avail_out));
    if (status != Z_STREAM_END) continue;
    // Tape and transfer tools pad with zeros; anything else must be a further member.
    if (bytes.find_first_not_of('\0') == std::string_view::npos) return;
    inflateReset(&stream);
  }
}

}  // namespace

std::string gunzip(std::string_view bytes, std::string_view name, std::uint64_t limit) {
  std::string text;
  if (bytes.size() > limit / kMaxExpansion) {
    // Measure first, so that a file past the limit is refused without filling the memory.
    std::uint64_t size = 0;
    inflate_blocks(bytes, name, [&](std::string_view block) {
      size += block.size();
      if (size <= limit) return;
      throw Error(fmt::format("{}: unpacks to more than the limit of {} MiB", name, limit >> 20));
    });
    text.reserve(size);
  }
  inflate_blocks(bytes, name, [&](std::string_view block) { text += block; });
  return text;
}

std::string gzip(std::string_view text) {
  constexpr int kUsualMemoryLevel = 8;
  z_stream stream{};
  if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, kGzipWindowBits, kUsualMemoryLevel,
                   Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, deflateEnd);
  std::array<char, kChunkBytes> block{};
  std::string bytes;
  for (int status = Z_OK; status != Z_STREAM_END;) {
    poll_stop(kChunkBytes);
    const auto offered = static_cast<uInt>(std::min(text.size(), kChunkBytes));
    stream.next_in = reinterpret_cast<const Bytef*>(text.data());
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = kChunkBytes;
    status = deflate(&stream, offered == text.size() ? Z_FINISH : Z_NO_FLUSH);
    text.remove_prefix(offered - stream.avail_in);
    bytes.append(block.data(), kChunkBytes - stream.avail_out);
  }
  return bytes;
}

}  // namespace smm
