#pragma once

#include <memory>

#include "core/lp/change_log.hpp"
#include "core/lp/presolve/presolve.hpp"
#include "core/proof/prover.hpp"
#include "infer/best_point.hpp"
#include "infer/changeover.hpp"
#include "infer/engines.hpp"
#include "infer/model_choice.hpp"
#include "infer/monitor.hpp"
#include "infer/starts/starts.hpp"
#include "smm/solver.hpp"

namespace smm {

class FamilySolver;
namespace gpu {
class SpareWorkspace;
}

/// What a Solver lends out, and so must stay in place when an edit replaces its state.
struct SolverData {
  explicit SolverData(Problem given) : problem(std::move(given)) {}

  Problem problem;
  Result result;
  std::weak_ptr<const SharedMatrix> shared;  ///< With its copies, for as long as there are any.
};

/// What is behind a Solver: the parts of the pipeline, and how far the last solve has come in it.
/// See Solver for the functions that they share.
class SolverState {
 public:
  /// For `narrower`, see Engines::set_up.
  SolverState(SolverData& data, Options options, const SolverSetUp& set_up,
              const WarmStart& warm_start, const Engines* narrower = nullptr);

  // In solve.cpp.

  const Result& solve();

  // In solver_state.cpp.

  void update(const Update& update);
  /// Of one that is valid, with a bound on its coefficients.
  void apply(const Update& update, double largest_entry);
  void update_row(int row, std::span<const double> values);
  void start_from(std::span<const double> x);
  void start_from(std::span<const double> x, std::span<const double> duals);
  void start_from_basis(const Basis& basis);
  void set_start(Start start);
  void set_limits(double time_limit, std::optional<std::int64_t> step_limit);

  WarmStart warm_start();
  /// The engines, if a problem with further columns can take over their factors. Else null.
  const Engines* reusable_engines() const;
  /// Whether the result is a verdict on the problem as it is now.
  bool is_solved() const;

  Options& options() { return options_; }
  const Monitor& monitor() const { return monitor_; }
  const SolverSetUp& set_up() const { return set_up_; }
  const Layout& layout() const { return planner_.layout; }
  ProofChecker& checker() { return checker_; }
  /// What solve_many has found out. Null until its first call on this matrix.
  std::shared_ptr<FamilySolver>& family() { return family_; }
  /// Null until the first call on a GPU. Copies of the solver share it.
  std::shared_ptr<gpu::SpareWorkspace>& spare_workspace() { return spare_workspace_; }

 private:
  // How far the plan has been carried out. A solve that is cut short goes on from there.
  enum class Stage { presolve, start, reduced_walk, walk, done };

  void forget_family();
  void take_warm_start(const WarmStart& warm_start);
  /// Whether the engine stands somewhere on the user's own problem.
  bool is_standing() const { return engine_ != nullptr && stage_ >= Stage::walk; }

  Status run_pipeline();
  bool can_go_on(const Changes& changes) const;
  void go_on();
  Situation take_situation(const Changes& changes);
  void follow(const Plan& plan, const Changes& changes);
  void hold_last_basis();
  bool presolve();
  bool start();
  Status walk_or_change_over();
  void postsolve();
  void recover(const Plan& plan);

  // In solve_result.cpp.
  void write_basis(Basis& basis);
  void find_best_point();
  void write_result(Status status);

  Budget::Clock::time_point created_ = Budget::Clock::now();
  Problem& problem_;
  Result& result_;
  bool are_duals_zero_;         // Those of the result, after the set-up.
  double first_largest_entry_;  // Validation finds it on its way, and so saves the checker a pass.
  SolverSetUp set_up_;
  Options options_;
  Arena arena_;
  Budget budget_;
  Job job_{problem_, budget_, arena_};

  ChangeLog change_log_;
  Planner planner_;
  ProofChecker checker_;
  Monitor monitor_;
  Starts starts_;
  Engines engines_;
  Prover prover_;
  BestPoint best_point_;
  std::optional<ModelChoice> model_choice_;  // Only with a prediction.
  Presolve* presolve_ = nullptr;             // Only beside the sparse factorisation.
  std::chrono::duration<double> set_up_time_{};
  std::shared_ptr<FamilySolver> family_;
  std::shared_ptr<gpu::SpareWorkspace> spare_workspace_;

  std::optional<Start> asked_;  // For the next solve. Nothing leaves the choice to the planner.
  bool has_previous_ = false;   // In engine_, or else in the previous start.
  bool was_cut_short_ = false;
  Plan plan_;
  std::optional<Changeover> changeover_;
  Stage stage_ = Stage::done;
  Engine* engine_ = nullptr;  // That of the plan. Null before the first.
  Changes unread_;            // By that engine, until it is started.
  bool is_reduced_ = false;   // The simplex has been given the presolved problem.
  bool is_stage_begun_ = false;
};

}  // namespace smm
