#pragma once

#include "infer/batch/core_solver.hpp"
#include "infer/batch/ledger.hpp"
#include "infer/batch/loop.hpp"

namespace smm {

/// Solves the scenarios of one matrix, call after call, and keeps what it finds out about them. All
/// its choices are made by counted work, so they repeat on any number of threads. A copy goes on
/// from the same knowledge.
class FamilySolver {
 public:
  /// The snapshot's limits hold for each scenario, and its callbacks for none.
  FamilySolver(const Matrix& matrix, Snapshot snapshot);

  /// Given a GPU, it uses the core whether or not that would pay on the CPU.
  BatchReport solve(const ScenarioSource& source, const AnswerSink& sink, TaskRunner& runner,
                    Offload offload = {});
  /// From now on it does so without a GPU too, and seeks no centre beyond its core.
  void insist_on_core() { insists_ = true; }

  const CoreSolver& core_solver() const { return core_solver_; }
  /// Of all calls so far.
  double total_work() const { return loop_.total_work() + core_work_; }

 private:
  class Queue;

  /// A GPU has no network, and so takes no predictions.
  void adopt_model(bool predicts, BatchCall& call);
  bool needs_measuring() const;
  bool prefers_core(const Queue& queue);
  void solve_in_loop(Queue& queue, BatchCall& call);
  void find_centre(const Queue& queue, BatchCall& call);
  void move_centre(Queue& queue, BatchCall& call);
  void solve_on_core(std::span<const Pending> round, Queue& queue, BatchCall& call,
                     BatchReport& report);
  bool solve_on_gpu(const Offload& offload, Queue& queue, BatchCall& call, BatchReport& report);

  std::shared_ptr<const LearnedCore> learned_;  // Until the core solver has adopted it.
  Loop loop_;
  CoreSolver core_solver_;
  Ledger ledger_;
  bool allows_core_;
  bool insists_ = false;
  double core_work_ = 0.0;
  double unmeasured_work_ = 0.0;  // On the core, since the loop last ran.
};

}  // namespace smm
