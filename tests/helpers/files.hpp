#pragma once

#include <gtest/gtest.h>
#include <stdlib.h>
#include <zlib.h>

#include <filesystem>
#include <string>
#include <string_view>

#include "core/io/text_file.hpp"
#include "smm/error.hpp"

namespace smm::test {

/// A folder that is removed with all that it holds.
class ScratchFolder {
 public:
  ScratchFolder() { EXPECT_NE(::mkdtemp(path_.data()), nullptr); }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() { std::filesystem::remove_all(path_); }

  const std::string& path() const { return path_; }
  std::string operator/(const std::string& name) const { return path_ + "/" + name; }

 private:
  std::string path_ = ::testing::TempDir() + "smm-XXXXXX";
};

inline std::string gzipped(std::string_view bytes) {
  const ScratchFolder folder;
  gzFile file = gzopen((folder / "a.gz").c_str(), "wb");
  gzwrite(file, bytes.data(), static_cast<unsigned>(bytes.size()));
  gzclose(file);
  return read_bytes(folder / "a.gz");
}

/// Whether the call throws an Error whose message holds the given part.
template <typename Call>
::testing::AssertionResult fails_with(std::string_view part, Call call) {
  try {
    call();
  } catch (const Error& error) {
    if (std::string_view(error.what()).find(part) != std::string_view::npos) {
      return ::testing::AssertionSuccess();
    }
    return ::testing::AssertionFailure() << "wanted: " << part << "\ngot: " << error.what();
  }
  return ::testing::AssertionFailure() << "no error; wanted: " << part;
}

}  // namespace smm::test
