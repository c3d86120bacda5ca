#pragma once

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
  void note_engine(const Engine* engine) { engine_ = engine; }
  void note_result(const Result& result) const;

  bool poll(const Steps& steps) override;
  bool see(const Steps& steps, const WalkPoint& point) override;

 private:
  void log_progress(const Steps& steps, double seconds) const;

  Job job_;
  const Options& options_;
  const Engine* engine_ = nullptr;
  double next_line_ = 0.0;  // In seconds.
};

}  // namespace smm
