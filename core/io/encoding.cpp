#include "core/io/encoding.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "core/support/stop_scope.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
// Bytes 0x80 to 0x9F, the only ones at which Windows-1252 is not Latin-1.
constexpr std::u16string_view kWindows1252 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
static_assert(kWindows1252.size() == 0x20);

struct WideEncoding {
  std::size_t width;  ///< Bytes a code unit.
  bool big_endian;
};

bool is_character(char32_t code) { return code < 0xD800 || (code > 0xDFFF && code <= 0x10FFFF); }

int utf8_length(char32_t code) { return 1 + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000); }

void append_utf8(std::string& text, char32_t code) {
  const int length = utf8_length(code);
  const char32_t lead = length == 1 ? 0 : 0xFF00U >> length;
  text += static_cast<char>(lead | code >> (6 * (length - 1)));
  for (int k = length - 2; k >= 0; --k) text += static_cast<char>(0x80 | (code >> (6 * k) & 0x3F));
}

// The length of the UTF-8 character at the front, or 0 if there is none.
std::size_t valid_length(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes.front());
  if (lead < 0x80) return 1;
  if (lead < 0xC0 || lead >= 0xF8) return 0;
  const std::size_t length = 2U + (lead >= 0xE0) + (lead >= 0xF0);
  if (bytes.size() < length) return 0;
  char32_t code = lead & (0x7FU >> length);
  for (const char byte : bytes.substr(1, length - 1)) {
    if (!is_continuation(byte)) return 0;
    code = code << 6 | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  return is_character(code) && utf8_length(code) == static_cast<int>(length) ? length : 0;
}

// Byte by byte, so that one Latin-1 comment does not garble the names of a UTF-8 file.
std::string from_narrow(std::string_view bytes) {
  std::string text;
  text.reserve(bytes.size());
  while (!bytes.empty()) {
    poll_stop();
    const std::size_t length = valid_length(bytes);
    const auto byte = static_cast<unsigned char>(bytes.front());
    if (length == 0) {
      append_utf8(text, byte < 0xA0 ? kWindows1252[byte - 0x80] : byte);
    } else if (!bytes.starts_with(kByteOrderMark)) {  // Joined files have marks inside.
      text += bytes.substr(0, length);
    }
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return text;
}

// Without a mark, the zero bytes of the first characters tell: every format begins in ASCII.
std::optional<WideEncoding> wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return WideEncoding{4, false};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return WideEncoding{4, true};
  if (bytes.starts_with("\xFF\xFE")) return WideEncoding{2, false};
  if (bytes.starts_with("\xFE\xFF")) return WideEncoding{2, true};
  std::string zeros(bytes.substr(0, 4));
  for (char& byte : zeros) byte = byte == '\0' ? '0' : 'x';
  if (zeros == "x0x0") return WideEncoding{2, false};
  if (zeros == "0x0x") return WideEncoding{2, true};
  return std::nullopt;
}

char32_t take_unit(std::string_view& bytes, WideEncoding encoding) {
  char32_t unit = 0;
  for (std::size_t k = 0; k < encoding.width; ++k) {
    const char byte = bytes[encoding.big_endian ? k : encoding.width - 1 - k];
    unit = unit << 8 | static_cast<unsigned char>(byte);
  }
  bytes.remove_prefix(encoding.width);
  return unit;
}

std::string from_wide(std::string_view bytes, WideEncoding encoding, std::string_view name) {
  std::string text;
  text.reserve(bytes.size() / encoding.width);
  const auto error = [&](std::string_view cause) {
    return Error(fmt::format("{}:{}: the UTF-{} text is {}", name,
                             std::count(text.begin(), text.end(), '\n') + 1, 8 * encoding.width,
                             cause));
  };
  while (bytes.size() >= encoding.width) {
    poll_stop();
    char32_t code = take_unit(bytes, encoding);
    if (encoding.width == 2 && (code & 0xFC00) == 0xD800 && bytes.size() >= 2) {
      const char32_t low = take_unit(bytes, encoding);
      if ((low & 0xFC00) == 0xDC00) code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
    }
    if (!is_character(code)) throw error("damaged");
    if (code != U'\uFEFF') append_utf8(text, code);
  }
  if (!bytes.empty()) throw error("incomplete: it ends inside a character");
  return text;
}

}  // namespace

bool is_ascii(std::string_view text) {
  unsigned char bits = 0;  // No early exit, so that the loop vectorises.
  for (const char byte : text) bits |= static_cast<unsigned char>(byte);
  return bits < 0x80;
}

std::string to_utf8(std::string bytes, std::string_view name) {
  if (const auto encoding = wide_encoding(bytes)) return from_wide(bytes, *encoding, name);
  if (is_ascii(bytes)) return bytes;
  return from_narrow(bytes);
}

}  // namespace smm
