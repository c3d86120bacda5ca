#include "core/support/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include "core/support/descriptor.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

namespace fs = std::filesystem;

// Guards against a loop of symbolic links.
constexpr int kMaxLinks = 40;
// Leaves room for the draft's suffix within the 255 bytes of a file name.
constexpr std::size_t kMaxStemBytes = 200;

[[noreturn]] void fail(std::string_view path, std::string_view cause) {
  throw Error(fmt::format("{}: cannot write: {}", path, cause));
}

[[noreturn]] void fail(std::string_view path, int code = errno) {
  fail(path, std::generic_category().message(code));
}

// Standard output or error if it is this very file, else -1.
int standard_stream_of(const std::string& path) {
  struct stat file {};
  if (::stat(path.c_str(), &file) != 0) return -1;
  for (const int number : {STDOUT_FILENO, STDERR_FILENO}) {
    struct stat stream {};
    if (::fstat(number, &stream) != 0) continue;
    if (stream.st_dev == file.st_dev && stream.st_ino == file.st_ino) return number;
  }
  return -1;
}

// Unlike fs::canonical, this also follows a link to a file that does not exist yet.
fs::path follow_links(const std::string& path) {
  fs::path file = path;
  for (int count = 0; count < kMaxLinks; ++count) {
    std::error_code not_a_link;
    const fs::path next = fs::read_symlink(file, not_a_link);
    if (not_a_link) return file;
    file = file.parent_path() / next;
  }
  fail(path, ELOOP);
}

void write_all(int descriptor, std::string_view bytes, std::string_view path) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) fail(path);
    if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
  }
}

}  // namespace

AtomicFile::AtomicFile(std::string path) : path_(std::move(path)) {
  if (path_.empty()) throw Error("the name of the file to write is empty");
  struct stat file {};
  const bool exists = ::stat(path_.c_str(), &file) == 0;
  if (!exists && errno != ENOENT) fail(path_);
  if (S_ISDIR(file.st_mode) || path_.back() == '/') fail(path_, "it is a folder; name a file");
  const bool is_standard = standard_stream_of(path_) >= 0;
  if (exists && !is_standard && ::access(path_.c_str(), W_OK) != 0) fail(path_);

  if (is_standard || (exists && !S_ISREG(file.st_mode))) {
    std::error_code missing;
    const fs::path folder = fs::temp_directory_path(missing);
    if (missing) fail(path_, "there is no folder for temporary files; set TMPDIR");
    create_draft(folder / "smm");
    ::fchmod(descriptor_, S_IRUSR | S_IWUSR);
    return;
  }
  const fs::path target = follow_links(path_);
  target_ = target;
  create_draft(target.parent_path() / target.filename().string().substr(0, kMaxStemBytes));
  if (exists) ::fchmod(descriptor_, (file.st_mode & ACCESSPERMS) | S_IRUSR | S_IWUSR);
}

AtomicFile::~AtomicFile() {
  if (descriptor_ < 0) return;
  ::close(descriptor_);
  ::unlink(draft_path_.c_str());
}

void AtomicFile::append(std::string_view bytes) { write_all(descriptor_, bytes, path_); }

void AtomicFile::commit() {
  if (descriptor_ < 0) fail(path_, "it was committed before");
  if (target_.empty()) {
    copy_to_stream();
  } else {
    replace_target();
  }
  ::close(std::exchange(descriptor_, -1));
}

void AtomicFile::create_draft(const std::string& stem) {
  for (long number = ::getpid(); descriptor_ < 0; ++number) {
    draft_path_ = fmt::format("{}.partial-{}", stem, number);
    descriptor_ = ::open(draft_path_.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_EXCL | O_CLOEXEC,
                         DEFFILEMODE);
    if (descriptor_ >= 0 || errno == EEXIST) continue;
    if (errno == ENOENT) fail(path_, "its folder does not exist");
    fail(path_);
  }
}

void AtomicFile::copy_to_stream() {
  const Descriptor draft(::open(draft_path_.c_str(), O_RDONLY | O_CLOEXEC));
  if (!draft.is_open()) fail(path_);
  // Opening a redirected stream anew would write over what it already holds.
  const int standard = standard_stream_of(path_);
  const Descriptor stream(standard >= 0 ? ::dup(standard)
                                        : ::open(path_.c_str(), O_WRONLY | O_CLOEXEC));
  if (!stream.is_open()) fail(path_);
  std::array<char, 1 << 16> block{};
  while (const ssize_t count = ::read(draft.number(), block.data(), block.size())) {
    if (count < 0) fail(path_);
    write_all(stream.number(), {block.data(), static_cast<std::size_t>(count)}, path_);
  }
  ::unlink(draft_path_.c_str());
}

void AtomicFile::replace_target() {
  // By name: a library may have put a new file in the place of the one created here.
  const Descriptor draft(::open(draft_path_.c_str(), O_RDONLY | O_CLOEXEC));
  if (!draft.is_open()) fail(path_);
  if (::fsync(draft.number()) != 0 && errno != EINVAL) fail(path_);
  if (::rename(draft_path_.c_str(), target_.c_str()) != 0) fail(path_);
}

}  // namespace smm
