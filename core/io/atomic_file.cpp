#include "core/io/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <climits>
#include <filesystem>
#include <system_error>
#include <utility>

#include "core/io/descriptor.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

namespace fs = std::filesystem;

// Guards against a loop of symbolic links.
constexpr int kMaxLinks = 40;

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
  fail_to_write(path, ELOOP);
}

void write_all(int descriptor, std::string_view bytes, std::string_view path) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) fail_to_write(path);
    if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
  }
}

bool is_stream(const std::string& path) {
  std::error_code absent;
  return standard_stream_of(path) >= 0 || fs::is_other(path, absent);
}

fs::path folder_of(const fs::path& file) {
  return file.has_parent_path() ? file.parent_path() : ".";
}

// Shortens the name where the suffix would not fit.
fs::path with_suffix(fs::path file, std::string_view suffix) {
  file.replace_filename(file.filename().string().substr(0, NAME_MAX - suffix.size()));
  return file.concat(suffix);
}

}  // namespace

void fail_to_write(std::string_view path, std::string_view cause) {
  throw Error(fmt::format("{}: cannot write: {}", path, cause));
}

void fail_to_write(std::string_view path, int code) {
  fail_to_write(path, std::generic_category().message(code));
}

AtomicFile::AtomicFile(std::string path) : path_(std::move(path)) {
  if (path_.empty()) throw Error("the name of the file to write is empty");
  struct stat file {};
  const bool exists = ::stat(path_.c_str(), &file) == 0;
  if (!exists && errno != ENOENT) fail_to_write(path_);
  if (S_ISDIR(file.st_mode) || path_.back() == '/')
    fail_to_write(path_, "it is a folder; name a file");
  if (exists && standard_stream_of(path_) < 0 && ::access(path_.c_str(), W_OK) != 0)
    fail_to_write(path_);

  if (is_stream(path_)) {
    std::error_code missing;
    const fs::path folder = fs::temp_directory_path(missing);
    if (missing) fail_to_write(path_, "there is no folder for temporary files; set TMPDIR");
    create_draft(folder / "smm");
    ::fchmod(descriptor_, S_IRUSR | S_IWUSR);
    return;
  }
  target_ = follow_links(path_);
  create_draft(target_);
  if (exists) ::fchmod(descriptor_, (file.st_mode & ACCESSPERMS) | S_IRUSR | S_IWUSR);
}

AtomicFile::~AtomicFile() {
  if (descriptor_ < 0) return;
  ::unlink(draft_path_.c_str());
  ::close(descriptor_);
}

void AtomicFile::append(std::string_view bytes) { write_all(descriptor_, bytes, path_); }

// Only a hint: a failure shows at the commit.
void AtomicFile::start_flushing() const {
#ifdef __linux__
  if (!target_.empty()) ::sync_file_range(descriptor_, 0, 0, SYNC_FILE_RANGE_WRITE);
#endif
}

void AtomicFile::commit() {
  if (descriptor_ < 0) fail_to_write(path_, "it was committed before");
  if (target_.empty()) {
    copy_to_stream();
  } else {
    rename_draft(target_);
  }
  ::close(std::exchange(descriptor_, -1));
}

void AtomicFile::commit_as_checkpoint() {
  if (descriptor_ < 0) fail_to_write(path_, "it was committed before");
  if (target_.empty()) return;
  rename_draft(checkpoint_path(target_));
  ::close(std::exchange(descriptor_, -1));
}

// Not mkstemp, whose file only its owner may read.
void AtomicFile::create_draft(const std::string& file) {
  long number = ::getpid();
  do {
    draft_path_ = with_suffix(file, fmt::format(".partial-{}", number++));
    descriptor_ = ::open(draft_path_.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_EXCL | O_CLOEXEC,
                         DEFFILEMODE);
  } while (descriptor_ < 0 && errno == EEXIST);
  if (descriptor_ < 0 && errno == ENOENT) fail_to_write(path_, "its folder does not exist");
  if (descriptor_ < 0) fail_to_write(path_);
}

void AtomicFile::copy_to_stream() {
  const Descriptor draft(::open(draft_path_.c_str(), O_RDONLY | O_CLOEXEC));
  if (!draft.is_open()) fail_to_write(path_);
  // Opening a redirected stream anew would write over what it already holds.
  const int standard = standard_stream_of(path_);
  const Descriptor stream(standard >= 0 ? ::dup(standard)
                                        : ::open(path_.c_str(), O_WRONLY | O_CLOEXEC));
  if (!stream.is_open()) fail_to_write(path_);
  std::array<char, 1 << 16> block{};
  while (const ssize_t count = ::read(draft.number(), block.data(), block.size())) {
    if (count < 0) fail_to_write(path_);
    write_all(stream.number(), {block.data(), static_cast<std::size_t>(count)}, path_);
  }
  ::unlink(draft_path_.c_str());
}

void AtomicFile::rename_draft(const std::string& name) {
  // By name: a library may have put a new file in the place of the one created here.
  const Descriptor draft(::open(draft_path_.c_str(), O_RDONLY | O_CLOEXEC));
  if (!draft.is_open()) fail_to_write(path_);
  if (::fsync(draft.number()) != 0 && errno != EINVAL) fail_to_write(path_);
  if (::rename(draft_path_.c_str(), name.c_str()) != 0) fail_to_write(path_);
  // The new name is part of the folder. One that we may write but not read cannot be synced.
  const Descriptor folder(::open(folder_of(name).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (folder.is_open() && ::fsync(folder.number()) != 0 && errno != EINVAL) fail_to_write(path_);
}

std::string written_path(const std::string& path) {
  const fs::path file = follow_links(path);
  std::error_code missing;
  const fs::path folder = fs::canonical(folder_of(file), missing);
  return missing ? file : folder / file.filename();
}

std::string checkpoint_path(const std::string& path) {
  if (is_stream(path)) return {};
  return with_suffix(follow_links(path), ".checkpoint");
}

void remove_checkpoint(const std::string& path) {
  const std::string checkpoint = checkpoint_path(path);
  if (!checkpoint.empty()) ::unlink(checkpoint.c_str());
}

std::string set_aside(const std::string& checkpoint, std::string_view cause) {
  for (int number = 1;; ++number) {
    const std::string name = with_suffix(checkpoint, fmt::format(".{}", number));
    if (std::error_code absent; fs::exists(fs::symlink_status(name, absent))) continue;
    if (::rename(checkpoint.c_str(), name.c_str()) != 0) fail_to_write(name);
    return fmt::format("{}; keeping it as {}, and starting anew", cause, name);
  }
}

}  // namespace smm
