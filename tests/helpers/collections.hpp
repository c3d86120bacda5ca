// Folders of problems with known answers.
#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

namespace smm::test {

/// With a closing slash. Ours are in tests/problems; the public ones, which may be absent, are in
/// SMM_DATA. A relative SMM_DATA starts at the checkout, since each test runs in another folder.
inline std::string collection_folder(const std::string& name) {
  const std::filesystem::path root = SMM_SOURCE_DIR;
  if (std::filesystem::exists(root / "tests/problems" / name)) {
    return root / "tests/problems" / name / "";
  }
  const char* data = std::getenv("SMM_DATA");
  return root / (data != nullptr && *data != '\0' ? data : "../shared/data") / name / "";
}

struct KnownAnswer {
  std::string file;
  std::string status;      ///< A verdict, or "error" for a file that must be refused.
  double objective = 0.0;  ///< If optimal.
};

/// The lines of the folder's expected.tsv.
inline std::vector<KnownAnswer> known_answers(const std::string& folder) {
  std::ifstream table(folder + "expected.tsv");
  std::vector<KnownAnswer> answers;
  std::string line;
  for (std::getline(table, line); std::getline(table, line);) {
    KnownAnswer& answer = answers.emplace_back();
    std::istringstream(line) >> answer.file >> answer.status >> answer.objective;
  }
  return answers;
}

}  // namespace smm::test
