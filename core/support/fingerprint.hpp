#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace smm {

/// FNV-1a of all that was added. It tells whether two runs, or two ranks, have the same inputs.
class Fingerprint {
 public:
  template <typename Number>
  void add(std::span<const Number> numbers) {
    for (const std::byte byte : std::as_bytes(numbers)) {
      hash_ = (hash_ ^ static_cast<std::uint64_t>(byte)) * 0x100000001b3;
    }
  }

  template <typename Number>
  void add_number(Number number) {
    add(std::span<const Number>(&number, 1));
  }

  void add_text(std::string_view text) {
    add_number(text.size());
    add(std::span<const char>(text));
  }

  std::uint64_t value() const { return hash_; }

  /// Sixteen hexadecimal digits.
  std::string text() const {
    std::string digits;
    for (int shift = 60; shift >= 0; shift -= 4) digits += "0123456789abcdef"[hash_ >> shift & 15];
    return digits;
  }

 private:
  std::uint64_t hash_ = 0xcbf29ce484222325;
};

}  // namespace smm
