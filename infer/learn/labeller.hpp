#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "core/simplex/family/reduction.hpp"
#include "infer/batch/learned_core.hpp"
#include "infer/batch/scenario_source.hpp"
#include "infer/batch/task_runner.hpp"

namespace smm {

/// A scenario on the core and its optimum, by number.
struct Label {
  CoreScenario scenario;
  std::vector<std::int8_t> sides;  ///< Empty if it has no optimum.
  std::vector<double> values;
  std::vector<double> multipliers;
};

/// Solves scenarios on a core that stays as it is. One small shift of all costs and sides, the same
/// for each scenario, parts the ties, so that like scenarios get like bases.
class Labeller {
 public:
  /// Both must outlive it.
  Labeller(const LearnedCore& learned, TaskRunner& runner);

  /// Calls `take` with each that has an optimum, in their order. Returns the work.
  double label(const ScenarioSource& source, const std::function<void(const Label&)>& take);

 private:
  struct Worker {
    Worker(int rows, int columns) : reduction(rows, columns, kPadding) {}

    PerLane<ScenarioRoom> rooms;
    Reduction reduction;
    CoreWalk walk;
  };

  double label_group(const ScenarioSource& source, std::size_t first, Worker& worker);

  const LearnedCore& learned_;
  TaskRunner& runner_;
  std::vector<std::unique_ptr<Worker>> workers_;
  std::vector<Label> labels_;
};

}  // namespace smm
