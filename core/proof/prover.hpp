#pragma once

#include <optional>

#include "core/lp/engine.hpp"
#include "core/proof/checker.hpp"
#include "core/proof/refinement.hpp"
#include "core/proof/repairs.hpp"
#include "smm/result.hpp"

namespace smm {

/// Takes an engine's evidence to the checker. Where a proof fails, it refines the evidence, or
/// repairs rounded data, or has the engine take more care.
///
/// Invariant: it says a verdict only once the checker has passed its proof, which is then in the
/// result.
class Prover {
 public:
  /// While this lives, the problem holds the repairs. However a walk ends, it is then the user's.
  class Repairing {
   public:
    /// Adds to the changes whatever else an engine must read anew.
    Repairing(Prover& prover, Changes& changes);
    Repairing(const Repairing&) = delete;
    Repairing& operator=(const Repairing&) = delete;
    ~Repairing();

   private:
    Prover& prover_;
  };

  /// `problem` is the job's. `are_duals_zero` says that the result's have their size, and are so.
  Prover(const Job& job, Problem& problem, ProofChecker& checker, Result& result,
         bool are_duals_zero)
      : job_(job),
        problem_(problem),
        checker_(checker),
        result_(result),
        are_duals_zero_(are_duals_zero) {}

  /// What it may take from the arena, once a proof has failed.
  static double spare_bytes(const Matrix& matrix) {
    return Refinement::bytes_needed(matrix) + Repairs::bytes_needed(matrix);
  }

  /// Whenever an engine has been started or resumed.
  void begin_walk(Engine& engine) {
    engine_ = &engine;
    has_ray_ = false;
  }
  /// The verdict; or `inaccurate` if the engine can do no better; or nothing if it is to walk on.
  std::optional<Status> judge(Status claim);
  bool has_repairs() const { return repairs_ != nullptr && !repairs_->is_empty(); }

 private:
  // What has become of a claim: a verdict, or else a repair of the problem, or else a failure.
  struct Judgement {
    bool holds = false;
    Changes repaired = {};
    Flaw flaw = Flaw::none;
  };

  std::optional<Status> mend(Status claim, Judgement judged);
  Judgement judge_point(Status verdict);
  Judgement judge_clash();
  Judgement judge_ray();
  Flaw check_point(Status verdict);
  Flaw find_flaw(Status verdict, std::span<const double> point_tail,
                 std::span<const double> dual_tail);
  Clash find_clash();
  bool find_ray();
  Refinement* refinement();
  Repairs& repairs();

  Job job_;
  Problem& problem_;
  ProofChecker& checker_;
  Result& result_;
  Engine* engine_ = nullptr;
  Refinement* refinement_ = nullptr;  // Like the next, built when it is first needed.
  Repairs* repairs_ = nullptr;
  bool are_duals_zero_;
  bool has_ray_ = false;  // It is proven, and the engine now seeks a point for it.
};

}  // namespace smm
