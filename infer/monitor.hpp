#pragma once

#include <string>

#include "core/lp/engine.hpp"
#include "infer/plan.hpp"

namespace smm {

/// Serves all who watch a solve: the user's callbacks, and the log.
class Monitor final : public Observer {
 public:
  Monitor(const Job& job, const Options& options) : job_(job), options_(options) {}

  /// Begins a solve, and returns the limits for its budget.
  Limits begin();
  void note_plan(const Plan& plan, const Layout& layout);
  /// Whose progress the log shows. Null during presolve and the start.
  void note_engine(const Engine* engine) {
    engine_ = engine;
    activity_.clear();
  }
  /// What a start is doing. The second also gives it a line of the log at once.
  void note_activity(std::string activity) { activity_ = std::move(activity); }
  void log_activity(std::string activity);
  void note_result(const Result& result) const;
  /// One line on how far the solve has come.
  std::string progress() const;

  bool poll(const Steps& steps) override;
  bool see(const Steps& steps, const WalkPoint& point) override;

 private:
  Job job_;
  const Options& options_;
  const Engine* engine_ = nullptr;
  std::string activity_;
  double next_line_ = 0.0;  // In seconds.
};

}  // namespace smm
