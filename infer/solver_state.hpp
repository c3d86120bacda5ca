#pragma once

#include "core/proof/checker.hpp"
#include "core/proof/repairs.hpp"
#include "infer/engines.hpp"
#include "infer/learned_start.hpp"
#include "infer/refinement.hpp"
#include "smm/solver.hpp"

namespace smm {

/// What a Solver lends out, and so must stay in place when an edit replaces its state.
struct SolverData {
  explicit SolverData(Problem given) : problem(std::move(given)) {}

  Problem problem;
  Result result;
};

/// Where the next solve would begin, as a value that an edit can change. Either part may be absent.
struct WarmStart {
  std::optional<Basis> basis = {};
  std::vector<double> point = {};
  bool only_adds_columns = false;
};

/// What is behind a Solver: the user's problem, the engine that walks it, and the checker. See
/// Solver for the functions that they share.
///
/// Invariant: `result_` holds a verdict only if the checker has passed its proof against
/// `problem_`.
class SolverState {
 public:
  SolverState(SolverData& data, Options options, const SolverSetUp& set_up,
              const Engines* narrower = nullptr);

  const Result& solve();
  void update(const Update& update);
  void update_row(int row, std::span<const double> values);
  void start_from(std::span<const double> x);
  void start_from_basis(const Basis& basis);
  void set_start(Start start);
  void set_limits(double time_limit, std::optional<std::int64_t> step_limit);
  void set_callback(std::function<bool(const Progress&)> on_step) {
    options_.on_step = std::move(on_step);
  }
  const Problem& problem() const { return problem_; }

  // For edits and analysis, in solver_edits.cpp.
  WarmStart warm_start();
  /// A state for the problem that `data` now holds, which begins as this one would have.
  std::unique_ptr<SolverState> successor(SolverData& data, const WarmStart& warm_start) const;
  /// Whether the result is a verdict on the problem as it is now.
  bool is_solved() const;
  const Options& options() const { return options_; }
  const ProofChecker& checker() const { return checker_; }

 private:
  Start choose_start();
  Origin carried_origin();
  bool look(bool is_asked, bool goes_on);
  void hand_over(Engine& engine, bool goes_on);
  Status run_engines(bool goes_on);
  Status try_each_engine();
  Status walk_to_verdict();
  void keep_best_point();
  void offer_point(std::span<const double> x);

  // In solver_proofs.cpp.
  /// What has become of a claim: a verdict, or else a repair of the problem, or else a failure.
  struct Judgement {
    bool holds = false;
    Changes repaired = {};
    Flaw flaw = Flaw::none;
  };
  Judgement judge_point(Status verdict);
  Judgement judge_clash();
  Judgement judge_ray();
  Flaw check_point(Status verdict);
  Flaw find_flaw(Status verdict, std::span<const double> point_tail,
                 std::span<const double> dual_tail);
  Clash find_clash();
  bool find_ray();
  const PreciseEngine* precise_engine() const;
  Refinement* refinement();
  Repairs& repairs();
  bool has_repairs() const { return repairs_ != nullptr && !repairs_->is_empty(); }

  Budget::Clock::time_point created_ = Budget::Clock::now();
  Problem& problem_;
  bool are_duals_zero_;         // Those of the result, from the set-up until the first proof.
  double first_largest_entry_;  // Validation finds it on its way, and so saves the checker a pass.
  SolverSetUp set_up_;
  Options options_;
  Arena arena_;
  Budget budget_;
  ProofChecker checker_;
  std::span<double> start_point_;
  std::span<std::int8_t> start_sides_;
  std::span<double> best_point_;  // The best feasible point that a solve cut short has found.
  LearnedStart* learned_;         // Null without a family model.
  Engines engines_;
  // Like most engines, these are built when they are first needed.
  Refinement* refinement_ = nullptr;
  Repairs* repairs_ = nullptr;
  Engine* engine_ = nullptr;         // That of the last solve.
  const ApexStart* apex_ = nullptr;  // If that solve began from its looks.
  Result& result_;
  std::chrono::duration<double> set_up_time_{};
  std::int64_t default_step_limit_;

  Changes changes_ = Changes::all();
  std::optional<Origin> origin_ = Origin{};  // Nothing for where the last solve ended.
  std::optional<Origin> carried_;            // Where that was, if it came before an edit.
  std::optional<Start> asked_;  // For the next solve. Nothing leaves the choice to the solver.
  bool was_cut_short_ = false;
  bool is_looking_ = false;     // It was cut short during the looks.
  bool is_second_try_ = false;  // One engine has given up, if only in a call that was cut short.
  bool has_start_point_ = false;
  bool has_best_point_ = false;
};

}  // namespace smm
