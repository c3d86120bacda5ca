#pragma once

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

  /// Flushes the draft to disk and renames it. Throws Error.
  void commit();

 private:
  void create_draft(const std::string& stem);
  void copy_to_stream();
  void replace_target();

  std::string path_;
  std::string target_;  ///< The file that the path leads to; empty for a stream.
  std::string draft_path_;
  int descriptor_ = -1;
};

/// Throws the Error now that writing the file would throw after the work is done.
inline void require_writable(const std::string& path) { const AtomicFile probe(path); }

inline void write_file(const std::string& path, std::string_view bytes) {
  AtomicFile file(path);
  file.append(bytes);
  file.commit();
}

}  // namespace smm
