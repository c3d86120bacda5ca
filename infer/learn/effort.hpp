#pragma once

#include <fmt/core.h>

#include <algorithm>

#include "core/support/cores.hpp"
#include "infer/batch/task_runner.hpp"
#include "smm/error.hpp"
#include "smm/learn.hpp"

namespace smm {

/// A part of learning, and its place in the budget of the whole.
struct Stage {
  std::string_view name;
  double planned;   ///< Its share of the work.
  double deadline;  ///< The share of the time at which it is cut short.
};

inline constexpr Stage kTimingLoop{"solving without a model", 0.04, 0.15};
inline constexpr Stage kFindingCore{"finding the core", 0.15, 0.4};
inline constexpr Stage kLabelling{"labelling", 0.2, 0.6};
inline constexpr Stage kTraining{"training", 0.55, 0.87};
inline constexpr Stage kChoosing{"choosing the model", 0.05, 0.95};
inline constexpr Stage kTimingModel{"solving with the model", 0.01, 0.97};

/// The budget of one call. Each stage is planned by counted work, so that runs repeat, and the
/// clock stops it only where the machine is slower than planned.
class Effort {
 public:
  /// The clock starts now. Throws Error for a bad option.
  explicit Effort(LearnOptions options) : options_(std::move(options)) {
    if (!(options_.seconds > 0.0))
      throw Error(fmt::format("seconds must be more than 0, not {}", options_.seconds));
  }

  std::uint64_t seed() const { return options_.seed; }
  double seconds() const {
    return std::chrono::duration<double>(Budget::Clock::now() - start_).count() +
           options_.spent_seconds;
  }
  double seconds_left(const Stage& stage) const {
    return std::max(stage.deadline * options_.seconds - seconds(), 0.0);
  }
  double work(const Stage& stage) const { return stage.planned * planned_work_; }
  /// Without a budget, the effort is in proportion to the work of a solve without a model.
  void plan_for(double loop_work) {
    if (options_.seconds == kInfinity)
      planned_work_ = std::clamp(kPlannedSolves * loop_work, kWorkPerSecond, planned_work_);
  }

  /// It shows the stage's progress by `done`, which must outlive it.
  TaskRunner runner(const Stage& stage, const double& done) const {
    const auto poll = [this, stage, &done](std::size_t) {
      if (options_.on_progress) options_.on_progress(stage.name, std::min(done, 1.0));
      return true;
    };
    return {threads_, seconds_left(stage), poll};
  }

 private:
  static constexpr double kWorkPerSecond = 2e9;
  static constexpr double kPlannedSolves = 1e5;
  static constexpr double kMostPlannedSeconds = 300.0;

  LearnOptions options_;
  int threads_ = options_.threads ? *options_.threads : usable_cores();
  double planned_work_ =
      kWorkPerSecond * (options_.seconds < kInfinity ? options_.seconds : kMostPlannedSeconds);
  Budget::Clock::time_point start_ = Budget::Clock::now();
};

}  // namespace smm
