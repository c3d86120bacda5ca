// One solve on several ranks, by row generation.
#pragma once

#include "ranks/communicator.hpp"
#include "smm/solver.hpp"

namespace smm::cli {

/// Every rank takes every step, and only the sweeps are shared. So they must outweigh the steps.
inline bool is_worth_splitting(int rows, int columns) {
  constexpr int kLeastRowsPerColumn = 2000;
  return rows / kLeastRowsPerColumn >= columns;
}

/// The problem with only this rank's run of the rows, and without names.
Problem own_rows(const Problem& problem, const Communicator& world);

/// Each rank passes its own run of the rows, in the order of their ranks, and all get the result
/// of the whole problem. Every rank solves the same relaxation, sweeps its own rows, and gives
/// the others those that are violated. It ends as `inaccurate` if a row that was never added is
/// missed by too little for the sweeps and too much for the checker. Options::on_step is not
/// called.
Result solve_split(Problem own, const Options& options, const Communicator& world);

}  // namespace smm::cli
