#include "core/lp/formats/problem_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "core/lp/formats/file_name.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

namespace fs = std::filesystem;

bool is_problem(const fs::path& path) {
  std::error_code ignored;
  if (path.filename().native().starts_with('.') || fs::is_directory(path, ignored)) return false;
  const Format format = FileName(path.native()).format;
  if (format != Format::mtx) return format != Format::unknown;
  // One part is enough: reading then reports the missing ones. Points and solutions have none.
  const auto parts = {"_b", "_c", "_lo", "_hi"};
  return std::any_of(parts.begin(), parts.end(), [&](const char* part) {
    return fs::exists(mtx_part_path(path.native(), part), ignored);
  });
}

}  // namespace

std::vector<std::string> problem_files(const std::string& folder) {
  std::vector<std::string> paths;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    if (is_problem(entry->path())) paths.push_back(entry->path());
  }
  if (error) throw Error(fmt::format("{}: cannot list the folder: {}", folder, error.message()));
  std::sort(paths.begin(), paths.end());
  return paths;
}

}  // namespace smm
