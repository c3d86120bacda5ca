#pragma once

#include <cerrno>
#include <string>
#include <string_view>

namespace smm {

/// A file that is written under a draft name and takes its real name only when it is whole, so
/// that a failed or killed run neither leaves half a file nor harms the one that was there.
/// The draft is NAME.partial-NUMBER. A symbolic link is written through. A device, a pipe or
/// standard output cannot be replaced: it receives the whole draft at the commit.
class AtomicFile {
 public:
  /// Creates the empty draft, so that a bad path fails before any work is done. Throws Error.
  explicit AtomicFile(std::string path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  /// Removes the draft unless it was committed.
  ~AtomicFile();

  /// For libraries that open files by name.
  const std::string& draft_path() const { return draft_path_; }

  void append(std::string_view bytes);

  /// Lets the disk begin on what the draft holds so far, so that the commit has less to wait for.
  void start_flushing() const;

  /// Flushes the draft to disk and renames it. Throws Error.
  void commit();

  /// Likewise, but to checkpoint_path, and the file stays as it was. A stream's draft is dropped.
  void commit_as_checkpoint();

 private:
  void create_draft(const std::string& file);
  void copy_to_stream();
  void rename_draft(const std::string& name);

  std::string path_;
  std::string target_;  ///< The file that the path leads to; empty for a stream.
  std::string draft_path_;
  int descriptor_ = -1;
};

/// Throws the Error "PATH: cannot write: CAUSE".
[[noreturn]] void fail_to_write(std::string_view path, std::string_view cause);
[[noreturn]] void fail_to_write(std::string_view path, int code = errno);

/// The absolute name, with all links followed, of the file that writing `path` makes or replaces.
/// Throws Error for a loop of links.
std::string written_path(const std::string& path);

/// Where a stopped job keeps its work towards this file: NAME.checkpoint. Empty for a stream.
std::string checkpoint_path(const std::string& path);

/// Removes that checkpoint, if there is one.
void remove_checkpoint(const std::string& path);

/// Renames a checkpoint that this job cannot use to the first free CHECKPOINT.NUMBER, since it may
/// hold the work of another. Returns `cause`, completed to a warning. Throws Error.
std::string set_aside(const std::string& checkpoint, std::string_view cause);

/// Throws the Error now that writing the file would throw after the work is done.
inline void require_writable(const std::string& path) { const AtomicFile probe(path); }

inline void write_file(const std::string& path, std::string_view bytes) {
  AtomicFile file(path);
  file.append(bytes);
  file.commit();
}

}  // namespace smm
