// The folders depend in one direction, as docs/architecture.md draws them.
#include <gtest/gtest.h>

#include <array>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>

namespace smm {
namespace {

namespace fs = std::filesystem;

constexpr std::array<std::string_view, 14> kFloors{
    "include/smm", "core/support", "core/lp",     "core/surface", "core/image", "model", "infer",
    "core/ranks",  "datasets",     "model/train", "generator",    "lab",        "cli",   "python"};

// The last floor that holds the path, so that model/train is not taken for model.
std::optional<std::size_t> floor_of(const std::string& path) {
  std::optional<std::size_t> found;
  for (std::size_t k = 0; k < kFloors.size(); ++k) {
    if (path.starts_with(std::string(kFloors[k]) + "/")) found = k;
  }
  return found;
}

// What is wrong with one line of the file at `path`, if anything.
std::optional<std::string> fault(const std::string& path, const std::string& line) {
  if (!line.starts_with("#include ")) return {};
  const std::size_t open = line.find_first_of("\"<");
  const std::string target = line.substr(open + 1, line.find_first_of("\">", open + 1) - open - 1);
  if (target.find("..") == std::string::npos && floor_of(target) <= floor_of(path)) return {};
  return path + " includes " + target;
}

TEST(House, TheRuleSeesAnIncludeFromBelow) {
  EXPECT_TRUE(fault("core/surface/face.cpp", "#include \"core/image/field.hpp\""));
  EXPECT_TRUE(fault("model/network.cpp", "#include <model/train/learner.hpp>"));
  EXPECT_TRUE(fault("core/lp/proof.cpp", "#include \"../surface/face.hpp\""));
  EXPECT_FALSE(fault("infer/solver.cpp", "#include \"model/network.hpp\""));
  EXPECT_FALSE(fault("core/lp/proof.cpp", "#include <vector>"));
}

TEST(House, NoFolderIncludesOneBelowIt) {
  for (const std::string_view floor : kFloors) {
    int sources = 0;
    for (const auto& entry : fs::recursive_directory_iterator(fs::path(SMM_SOURCE_DIR) / floor)) {
      if (entry.path().extension() != ".cpp" && entry.path().extension() != ".hpp") continue;
      ++sources;
      const std::string path = entry.path().lexically_relative(SMM_SOURCE_DIR).string();
      std::ifstream file(entry.path());
      for (std::string line; std::getline(file, line);) EXPECT_EQ(fault(path, line), std::nullopt);
    }
    EXPECT_GT(sources, 0) << floor;
  }
}

}  // namespace
}  // namespace smm
