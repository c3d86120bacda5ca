#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/simplex/family/core_walk.hpp"
#include "infer/batch/centre.hpp"
#include "infer/batch/scenario_source.hpp"
#include "infer/batch/task_runner.hpp"
#include "smm/batch.hpp"
#include "smm/result.hpp"

namespace smm {

struct Answer {
  std::size_t scenario;
  const Result& result;  ///< Its objective lacks the constant.
  std::span<const double> activities;
  std::int64_t steps;  ///< With those of the attempts before.
};

/// Where the answers of a call go.
struct AnswerSink {
  /// Called once for each finished scenario, on any thread. The basis and the activities may be
  /// missing unless they are wanted.
  std::function<void(const Answer&)> take;
  bool wants_basis = false;
  bool wants_activities = false;
};

/// A scenario that has no answer yet.
struct Pending {
  std::size_t scenario;
  int misses = 0;
  std::int64_t steps = 0;               ///< Of the attempts so far.
  std::vector<ChangedWall> start = {};  ///< Where the last of them has ended.
};

/// What all the parts of one call share.
struct BatchCall {
  void finish(const Pending& pending, const Result& result, std::span<const double> activities) {
    sink.take({pending.scenario, result, activities, pending.steps + result.steps.total});
    runner.note_finished();
  }

  const ScenarioSource& source;
  const AnswerSink& sink;
  TaskRunner& runner;
  /// One for each thread.
  std::vector<BatchReport::Seconds> seconds = std::vector<BatchReport::Seconds>(runner.threads());
};

/// A run of scenarios for a GPU.
struct OffloadRound {
  std::shared_ptr<const Centre> centre;
  std::shared_ptr<const Core> core;
  double usual_steps;  ///< Of a walk from the centre.
  std::size_t first;
  std::size_t count;
};

struct OffloadOutcome {
  std::size_t count = 0;
  std::size_t solved = 0;
  std::vector<Pending> left = {};  ///< For the CPU. After a stop, some are missing.
  double steps = 0.0;              ///< Of all.
};

/// Gives nothing if the core is too large for it.
using Offload = std::function<std::optional<OffloadOutcome>(const OffloadRound&, BatchCall&)>;

}  // namespace smm
