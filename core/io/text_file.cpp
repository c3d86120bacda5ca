#include "core/io/text_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <system_error>
#include <utility>

#include "core/io/descriptor.hpp"
#include "core/io/encoding.hpp"
#include "core/io/gzip.hpp"
#include "core/io/pipe.hpp"
#include "core/support/stop_scope.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

[[noreturn]] void fail_to_read(std::string_view name, std::string_view cause) {
  throw Error(fmt::format("{}: cannot read: {}", name, cause));
}

[[noreturn]] void fail_to_read(std::string_view name, int code = errno) {
  fail_to_read(name, std::generic_category().message(code));
}

void require_within_limit(std::uint64_t size, std::string_view name) {
  if (size <= kMaxFileBytes) return;
  fail_to_read(name, fmt::format("it holds at least {} bytes, and the limit is {} GiB", size,
                                 kMaxFileBytes >> 30));
}

void refuse_other_archives(std::string_view bytes, std::string_view name) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kSignatures{{
      {"PK\x03\x04", "zip"},
      {"BZh91AY", "bzip2"},
      {"\xFD\x37zXZ", "xz"},
      {"\x28\xB5\x2F\xFD", "zstd"},
      {"7z\xBC\xAF", "7z"},
  }};
  for (const auto& [signature, kind] : kSignatures) {
    if (!bytes.starts_with(signature)) continue;
    fail_to_read(name,
                 fmt::format("it is packed with {}; unpack it first (only gzip is read)", kind));
  }
}

// "\r\r\n" is one line end too: it is what a second conversion makes of "\r\n".
void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t k = kept; k < text.size(); ++k) {
    if (text[k] != '\r') {
      text[kept++] = text[k];
      continue;
    }
    poll_stop();
    if (text.compare(k + 1, 1, "\n") != 0 && text.compare(k + 1, 2, "\r\n") != 0)
      text[kept++] = '\n';
  }
  text.resize(kept);
}

void refuse_binary(std::string_view text, std::string_view name) {
  const std::size_t zero = text.find('\0');
  if (zero == std::string_view::npos) return;
  throw Error(
      fmt::format("{}:{}: a zero byte: this is not a text file, or it is damaged, or it is UTF-16 "
                  "without a byte-order mark",
                  name, std::count(text.begin(), text.begin() + zero, '\n') + 1));
}

}  // namespace

std::string read_bytes(const std::string& path) {
  if (path.empty()) throw Error("the name of the file to read is empty");
  const std::string_view name = display_name(path);
  // Otherwise opening a pipe would wait for a writer, and could not be stopped.
  const int flags = O_RDONLY | O_CLOEXEC | (is_pipe(path) ? O_NONBLOCK : 0);
  const Descriptor file(path == "-" ? ::dup(STDIN_FILENO) : ::open(path.c_str(), flags));
  struct stat status {};
  if (!file.is_open() || ::fstat(file.number(), &status) != 0) fail_to_read(name);
  if (S_ISDIR(status.st_mode)) fail_to_read(name, "it is a folder; name a file");
  const auto expected = static_cast<std::uint64_t>(status.st_size);
  require_within_limit(expected, name);

  std::string bytes;
  bytes.reserve(expected);
  std::array<char, 1 << 14> block{};
  while (true) {
    poll_stop(block.size());
    if (!S_ISREG(status.st_mode)) wait_for_input(file.number());
    const ssize_t count = ::read(file.number(), block.data(), block.size());
    if (count == 0) return bytes;
    if (count < 0 && (errno == EINTR || errno == EAGAIN)) continue;
    if (count < 0) fail_to_read(name);
    require_within_limit(bytes.size() + static_cast<std::size_t>(count), name);
    bytes.append(block.data(), static_cast<std::size_t>(count));
  }
}

std::string decode_text(std::string bytes, std::string_view name) {
  if (is_gzip(bytes)) bytes = gunzip(bytes, name, kMaxFileBytes);
  if (is_gzip(bytes)) fail_to_read(name, "it was gzipped twice; unpack it once");
  refuse_other_archives(bytes, name);
  std::string text = to_utf8(std::move(bytes), name);
  unify_line_ends(text);
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS tools.
  refuse_binary(text, name);
  return text;
}

}  // namespace smm
