#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "smm/batch.hpp"
#include "smm/model.hpp"
#include "smm/problem.hpp"

namespace smm {

struct LearnOptions {
  /// The same seed gives the same model, on any number of threads.
  std::uint64_t seed = 0;
  /// A budget for the whole call. The work is planned to fit it on one thread. Where the clock must
  /// cut that short, the model depends on the machine's speed too. Without a budget, it plans
  /// the work of 100,000 solves without a model, but no more than five minutes'.
  double seconds = kInfinity;
  /// By default, every core that the process may use.
  std::optional<int> threads = {};
  /// Called often, on the calling thread, with a stage and the share of it that is done. An
  /// exception from it ends the call.
  std::function<void(std::string_view stage, double done)> on_progress = {};
  /// What the caller has taken to make the scenarios. It counts in the budget and in the report.
  double spent_seconds = 0.0;
};

/// `update` and `solve` of one held-out scenario after another.
struct Timing {
  double seconds = 0.0;  ///< The mean, like the next.
  double steps = 0.0;
  double p99_seconds = 0.0;
};

struct LearningReport {
  /// After so many solves, the model has saved the time of the call. Nothing if it saves none.
  std::optional<std::int64_t> pays_after() const;

  double seconds = 0.0;  ///< Of the whole call, by the wall clock.
  /// What has won, and is in the model: "nothing", "core", "untrained looks" or "network".
  std::string kept;
  int looks = 0;
  int core_rows = 0;
  int core_columns = 0;

  std::size_t scenarios = 0;
  std::size_t held_out = 0;
  /// Of the others, as far as they were solved.
  std::size_t infeasible = 0;
  std::size_t unbounded = 0;
  std::size_t examples = 0;  ///< That the network was trained on; most are sampled.

  Timing without_model = {};
  Timing untrained = {};  ///< The quickest of the core alone and untrained looks.
  Timing with_model = {};
};

/// A few lines for people.
std::string to_string(const LearningReport& report);

struct Learned {
  Model model;
  LearningReport report;
};

/// Learns the family of at least 30 scenarios, which are as Solver::solve_many takes them. A Solver
/// whose options have the model uses it wherever that pays. Throws Error.
Learned learn(const Problem& problem, const ScenarioTables& scenarios,
              const LearnOptions& options = {});

}  // namespace smm
