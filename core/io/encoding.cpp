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

class Converter {
 public:
  Converter(const char* from, const char* to) : handle_(::iconv_open(to, from)) {
    if (reinterpret_cast<std::intptr_t>(handle_) == -1)
      throw Error(fmt::format("this system cannot read {} text; save it as ASCII", from));
  }
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() { ::iconv_close(handle_); }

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
  if (Converter(encoding, "UTF-8").append(bytes, text)) return text;
  throw Error(fmt::format("{}:{}: the {} text is damaged or incomplete", name,
                          std::ranges::count(text, '\n') + 1, encoding));
}

// Line by line, so that one Latin-1 comment does not garble the names of a UTF-8 file.
// By way of UTF-32, since from UTF-8 to itself iconv lets numbers beyond Unicode pass.
std::string from_narrow(std::string_view bytes) {
  constexpr const char* kWide = "UTF-32LE";
  std::array<Converter, 3> readers{
      {{"UTF-8", kWide}, {"WINDOWS-1252", kWide}, {"ISO-8859-1", kWide}}};
  Converter writer(kWide, "UTF-8");
  std::string text;
  std::string wide;
  while (!bytes.empty()) {
    std::string_view line = bytes.substr(0, std::min(bytes.find('\n'), bytes.size() - 1) + 1);
    bytes.remove_prefix(line.size());
    // Files that have been joined have a byte-order mark inside.
    if (line.starts_with("\xEF\xBB\xBF")) line.remove_prefix(3);
    if (is_ascii(line)) {
      text += line;
      poll_stop(line.size());
      continue;
    }
    for (Converter& reader : readers) {
      wide.clear();
      if (reader.append(line, wide)) break;
    }
    writer.append(wide, text);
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
