// What the report adds to a result.
#pragma once

#include <optional>
#include <vector>

#include "cli/arguments.hpp"
#include "smm/solver.hpp"

namespace smm::cli {

/// A row or column of a conflict.
struct Clash {
  int index;
  int side;  ///< As in Conflict.
  double lower;
  double upper;
};

struct Explanation {
  std::vector<Clash> rows;
  std::vector<Clash> columns;
  bool is_irreducible = false;
};

/// Each part is there if it was asked for and fits the status.
struct Analysis {
  std::optional<Explanation> explanation;
  std::optional<Ranging> ranging;
  std::vector<double> activities;  ///< Only for the JSON.
  bool misses_a_row = false;       ///< By more than round-off. Only for the text.
};

/// What needs no solver.
Analysis analyse(const Problem& problem, const Result& result, const SolveArguments& arguments);
/// `result` is the solver's last. A failure must not cost the answer, so it is only a warning.
Analysis analyse(Solver& solver, const Result& result, const SolveArguments& arguments);

}  // namespace smm::cli
