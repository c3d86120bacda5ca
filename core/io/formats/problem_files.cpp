#include "core/io/formats/problem_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <utility>

#include "core/io/formats/file_name.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

namespace fs = std::filesystem;

constexpr std::array kMtxParts{"_b", "_c", "_lo", "_hi"};

std::size_t count_parts(const std::string& path) {
  return std::ranges::count_if(kMtxParts, [&](const char* part) {
    std::error_code absent;
    return fs::exists(mtx_part_path(path, part), absent);
  });
}

bool is_problem(const fs::path& path) {
  std::error_code ignored;
  if (path.filename().native().starts_with('.') || fs::is_directory(path, ignored)) return false;
  const Format format = FileName(path.native()).format;
  if (format != Format::mtx) return format != Format::unknown;
  // One part is enough: reading then reports the missing ones. Points and solutions have none.
  return count_parts(path) > 0;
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

std::vector<std::string> files_of_problem(const std::string& path) {
  std::vector<std::string> files{path};
  const FileName name(path);
  // The readers go by content, so a set may have any other extension too.
  const bool is_set = name.format == Format::mtx ||
                      (name.format == Format::unknown && count_parts(path) == kMtxParts.size());
  if (!is_set) return files;
  for (const char* part : kMtxParts) {
    files.push_back(mtx_part_path(path, part));
    // A plain part, once it exists, is read in place of the gzipped one.
    std::string plain = fmt::format("{}{}{}", name.stem, part, name.extension);
    if (plain != files.back()) files.push_back(std::move(plain));
  }
  return files;
}

std::vector<std::string> files_of_problems(const std::string& path) {
  if (std::error_code absent; !fs::is_directory(path, absent)) return files_of_problem(path);
  std::vector<std::string> files;
  for (const std::string& problem : problem_files(path)) {
    const std::vector<std::string> own = files_of_problem(problem);
    files.insert(files.end(), own.begin(), own.end());
  }
  return files;
}

}  // namespace smm
