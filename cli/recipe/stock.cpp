// Finds a config by its path or by the name of a stock one.
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <system_error>

#include "cli/recipe/recipe.hpp"
#include "cli/recipe/spelling.hpp"
#include "core/io/text_file.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

namespace fs = std::filesystem;

// The program is in bin/ or libexec/smm/ of an install. A build tree has the same share/, as a
// link to the checkout's configs.
fs::path stock_folder() {
  std::error_code error;
  const fs::path prefix = fs::read_symlink("/proc/self/exe", error).parent_path().parent_path();
  if (error) return {};
  for (const fs::path& root : {prefix, prefix.parent_path()}) {
    if (fs::is_directory(root / "share/smm/configs", error)) return root / "share/smm/configs";
  }
  return {};
}

std::vector<std::string> stock_names(const fs::path& folder) {
  std::vector<std::string> names;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    if (entry.path().extension() == ".toml") names.push_back(entry.path().stem().string());
  }
  std::sort(names.begin(), names.end());
  return names;
}

std::string resolve(const std::string& name) {
  std::error_code error;
  const bool is_file = fs::exists(name, error) && !fs::is_directory(name, error);
  if (is_file || name == "-" || name.find_first_of("/.") != std::string::npos) return name;

  const fs::path folder = stock_folder();
  const std::vector<std::string> names = stock_names(folder);
  if (std::find(names.begin(), names.end(), name) != names.end()) {
    return (fs::weakly_canonical(folder, error) / (name + ".toml")).string();
  }
  const std::vector<std::string_view> choices(names.begin(), names.end());
  throw Error(fmt::format("{}: no such file, and no such stock config; {}", name,
                          names.empty() ? "none is installed" : config::suggestion(name, choices)));
}

}  // namespace

Recipe read_recipe(const std::string& path_or_name) {
  const std::string path = resolve(path_or_name);
  return parse_recipe(read_text(path), path);
}

}  // namespace smm
