#pragma once

#include "core/lp/engine.hpp"
#include "core/proof/checker.hpp"
#include "core/simplex/precise/precise_vertex.hpp"

namespace smm {

/// The last resort: the primal simplex in 256 bits, from the basis on which another engine has
/// failed. No guide steers it, so each of its steps is a fallback step.
///
/// Invariant: each `tail` completes the vector of that kind which was written last.
class PreciseEngine final : public Engine {
 public:
  /// Unless it `may_step`, it can only prove the basis that it is given.
  PreciseEngine(const Job& job, ProofChecker& checker, bool may_step);

  /// At least the memory that it takes.
  static double bytes_needed(const Matrix& matrix);

  /// The guess must have a basis. Its point, if any, places the columns that are on no side.
  void start(const Changes& changes, const Guess& guess) override;
  void resume(const Changes& changes, bool goes_on) override;
  Status walk() override;
  bool take_more_care(Status /*claim*/, Flaw /*flaw*/) override { return false; }
  void drop_cost() override { is_costless_ = true; }

  void write_point(std::span<double> x) override;
  void write_duals(std::span<double> duals) override;
  void write_farkas(double noise, std::span<double> farkas) override;
  void write_ray(double noise, std::span<double> ray) override;
  bool write_best_point(std::span<double> x) override;
  void write_basis(Basis& basis) override { vertex_.write_basis(basis); }

  bool is_precise() const override { return true; }
  std::span<const double> column_tail() const override { return column_tail_; }
  std::span<const double> row_tail() const override { return row_tail_; }

 private:
  std::optional<Status> refresh();
  std::optional<Status> step();
  bool is_optimal_enough();
  bool has_clash();
  bool is_unbounded_enough();
  bool report();

  Job job_;
  ProofChecker& checker_;
  bool may_step_;
  PreciseVertex vertex_;
  // Evidence for the checker, which is asked at each vertex.
  std::span<double> columns_;
  std::span<double> column_tail_;
  std::span<double> rows_;
  std::span<double> row_tail_;
  std::span<double> reduced_costs_;

  double work_limit_ = 0.0;
  int zero_steps_ = 0;  // In a row.
  int relapses_ = 0;
  bool was_feasible_ = false;
  bool is_costless_ = false;
  bool has_point_ = false;
  bool must_report_ = false;
};

}  // namespace smm
