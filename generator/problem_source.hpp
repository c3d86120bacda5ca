#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/support/random.hpp"
#include "generator/family.hpp"
#include "generator/instance.hpp"

namespace smm {

/// What problems are drawn for. Equal seeds still give different problems for each purpose, so
/// an evaluation never meets a problem that was trained or tuned on.
enum class Purpose { training, tuning, evaluation };

/// The path itself or, of a folder, its problem files. Throws Error if a folder has none.
std::vector<std::string> problem_paths(const std::string& path);

/// With the family's noise on its costs and right-hand sides.
Problem with_noise(Problem problem, const Family& family, Random& random);

/// An endless, numbered supply of problems from a mixture of families.
/// Invariant: there is a family, and exactly those of the kind `files` have problems.
class ProblemSource {
 public:
  /// Reads the families' files. Throws Error.
  ProblemSource(std::vector<Family> families, std::uint64_t seed, Purpose purpose);

  /// Depends on nothing but the constructor's arguments and the number. Safe on any thread.
  Instance draw(std::uint64_t number) const;

  /// No problem has more variables.
  int max_variables() const { return max_variables_; }

  /// The fingerprint of the problems that were read from files, as text; empty if there are none.
  std::string files_fingerprint() const;

 private:
  std::vector<Family> families_;
  std::vector<std::vector<Problem>> files_;  // Per family.
  std::uint64_t seed_;
  int max_variables_ = 0;
};

}  // namespace smm
