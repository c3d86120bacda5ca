#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "smm/solver.hpp"

namespace smm {

struct LearnedCore;
struct SharedMatrix;
namespace gpu {
class Gpu;
}

/// Of Options::tolerance: a larger miss is no rounding.
inline constexpr double kLargestTolerance = 0.01;

/// How the basis is factorised.
enum class Factorisation { automatic, dense, sparse };

/// What the program, the tests and the benchmarks may set, and users need not.
struct SolverSetUp {
  Factorisation factorisation = Factorisation::automatic;
  bool is_edited = false;
  std::shared_ptr<const SharedMatrix> shared = {};  ///< For the copy of a solver.
  std::shared_ptr<gpu::Gpu> gpu = {};               ///< What stands in for CUDA.
  std::shared_ptr<const LearnedCore> learned = {};  ///< Of this matrix and the options' model.
};

/// Where the next solve would begin, as a value that an edit can change. Any part may be absent.
struct WarmStart {
  std::optional<Start> asked = {};
  std::optional<Basis> basis = {};
  std::vector<double> point = {};
  bool was_cut_short = false;
};

/// With its problem, all that it takes to make a solver again.
struct Snapshot {
  Options options;
  SolverSetUp set_up = {};
  WarmStart warm_start = {};
};

Solver make_solver(Problem problem, Options options, const SolverSetUp& set_up,
                   const WarmStart& warm_start = {});
/// For vectors that are known to be valid.
void update_unchecked(Solver& solver, const Update& vectors);
Snapshot snapshot_of(const Solver& solver);

}  // namespace smm
