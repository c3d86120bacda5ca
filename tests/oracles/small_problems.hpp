#pragma once

#include <string>
#include <utility>
#include <vector>

#include "core/support/random.hpp"
#include "smm/solver.hpp"

namespace smm::test {

/// The seeds of a random test: `quick` of them from 0. The environment variable SMM_ORACLE_CASES
/// gives another number, and SMM_ORACLE_SEED another first seed.
std::vector<int> seeds(int quick);

/// Small integer data and every kind of row and column, so that ties, degeneracy and all three
/// verdicts are common. Sizes and density lie on both sides of the solver's switch between its
/// dense and sparse layouts; so does the storage.
Problem small_integer_problem(Random& random);

/// A lower and an upper side of any kind, which hold `value` between them.
std::pair<double, double> sides_around(double value, Random& random);

/// The same problem with its matrix stored the other way.
Problem in_other_storage(Problem problem);

/// For the message of a failure.
std::string describe(const Problem& problem);

/// A problem with its rows and columns permuted, and multiplied by up to 10^±decades.
class Disguise {
 public:
  Disguise(const Problem& original, double decades, Random& random);

  const Problem& problem() const { return problem_; }
  /// A result for the disguised problem, in terms of the original.
  Result undo(Result result) const;

 private:
  struct Change {
    int place;
    double factor;
  };

  static std::vector<Change> draw_changes(int count, double decades, Random& random);

  std::vector<Change> rows_;
  std::vector<Change> columns_;
  Problem problem_;
};

}  // namespace smm::test
