#include "core/io/encoding.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>

#include "core/support/stop_scope.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

using namespace std::string_view_literals;

class Decoder {
 public:
  explicit Decoder(const char* encoding) : handle_(::iconv_open("UTF-8", encoding)) {
    if (reinterpret_cast<std::intptr_t>(handle_) == -1)
      throw Error(fmt::format("this system cannot read {} text; save it as ASCII", encoding));
  }
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  ~Decoder() { ::iconv_close(handle_); }

  /// Appends to `text` as much of the bytes as is valid. Returns whether that is all.
  bool append(std::string_view bytes, std::string& text) {
    char* in = const_cast<char*>(bytes.data());
    std::array<char, 1 << 10> block;
    for (std::size_t left = bytes.size(); left > 0;) {
      char* out = block.data();
      std::size_t room = block.size();
      const bool is_invalid =
          ::iconv(handle_, &in, &left, &out, &room) == SIZE_MAX && errno != E2BIG;
      text.append(block.data(), out);
      if (is_invalid) return false;
      poll_stop(block.size() - room);
    }
    return true;
  }

 private:
  iconv_t handle_;
};

std::string from_wide(std::string_view bytes, const char* encoding, std::string_view name) {
  std::string text;
  if (Decoder(encoding).append(bytes, text)) return text;
  throw Error(fmt::format("{}:{}: the {} text is damaged or incomplete", name,
                          std::ranges::count(text, '\n') + 1, encoding));
}

// Line by line, so that one Latin-1 comment does not garble the names of a UTF-8 file.
std::string from_narrow(std::string_view bytes) {
  std::array<Decoder, 3> decoders{Decoder("UTF-8"), Decoder("WINDOWS-1252"), Decoder("ISO-8859-1")};
  std::string text;
  while (!bytes.empty()) {
    const std::string_view line = bytes.substr(0, std::min(bytes.find('\n'), bytes.size() - 1) + 1);
    bytes.remove_prefix(line.size());
    const std::size_t size = text.size();
    for (Decoder& decoder : decoders) {
      // Files that have been joined have a byte-order mark inside.
      if (decoder.append(line.substr(line.starts_with("\xEF\xBB\xBF") ? 3 : 0), text)) break;
      text.resize(size);
    }
  }
  return text;
}

}  // namespace

bool is_ascii(std::string_view text) {
  unsigned char bits = 0;  // No early exit, so that the loop vectorises.
  for (const char byte : text) bits |= static_cast<unsigned char>(byte);
  return bits < 0x80;
}

std::string to_utf8(std::string bytes, std::string_view name) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv))
    return from_narrow(from_wide(bytes, "UTF-32", name));
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF"))
    return from_narrow(from_wide(bytes, "UTF-16", name));
  return is_ascii(bytes) ? std::move(bytes) : from_narrow(bytes);
}

}  // namespace smm
