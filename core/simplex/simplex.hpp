#pragma once

#include "core/simplex/basis_move.hpp"
#include "core/simplex/vertex_walk.hpp"

namespace smm {

/// The simplex method, primal and dual, on either factorisation.
class Simplex final : public Engine {
 public:
  /// It walks on the job's problem, until it is given another.
  Simplex(const Job& job, Tableau& tableau, Variant variant);

  /// For the next start. Its sizes must be within those of the job's problem.
  void set_problem(const LpView& problem);
  const LpView& problem() const { return problem_; }
  /// With that problem loaded, for a start to work on. The walk can then only be started anew.
  Tableau& lend_tableau();
  /// Goes on with the same walk, from this basis of the job's own problem.
  void return_to_original(const BasisView& basis);
  /// Whether the tableau holds the job's problem, and is factorised where the walk has ended.
  bool is_factorised() const { return is_loaded_ && !tableau_.is_stale(); }
  /// Before the first walk: someone else has made that so.
  void adopt_tableau() { is_loaded_ = true; }

  void start(const Changes& changes, const Guess& guess) override;
  void resume(const Changes& changes, bool goes_on) override;
  Status walk() override;
  bool take_more_care(Status claim, Flaw flaw) override;
  void drop_cost() override;
  Remainder remainder() const override { return walk_.remainder(); }

  // In simplex_evidence.cpp.

  void write_point(std::span<double> x) override;
  void write_duals(std::span<double> duals) override;
  void write_farkas(double noise, std::span<double> farkas) override;
  void write_ray(double noise, std::span<double> ray) override;
  bool write_forced_misses(std::span<double> by_row) override;
  bool write_best_point(std::span<double> x) override;
  void write_basis(Basis& basis) override;
  /// For postsolve, on the sparse factorisation: of the columns and then the rows.
  void write_sides_and_costs(std::span<std::int8_t> sides, std::span<double> reduced_costs) const;
  bool can_correct() const override { return !walk_.skips_refinement() && !tableau_.is_stale(); }
  void correct_point(std::span<const double> by_row, std::span<double> move) override {
    vertex_.write_move(by_row, move);
  }
  void correct_duals(std::span<const double> costs, std::span<double> duals) override {
    vertex_.write_duals_for(costs, by_variable_, duals);
  }

 private:
  void begin_walk(const Changes& changes, bool goes_on);
  void load(const Changes& changes);
  void take(const Guess& guess);
  bool move_to(const Guess& prediction);
  void start_at_point(std::span<const double> x);
  bool stands_on(const BasisView& basis);
  void write_sides(std::span<std::int8_t> columns, std::span<std::int8_t> rows) const;

  Job job_;
  LpView problem_;
  Tableau& tableau_;
  Vertex vertex_;
  VertexWalk walk_;
  BasisMove move_;

  bool is_loaded_ = false;
  int careful_solves_ = 0;  // That are left, this one included.
  int failures_ = 0;
  bool has_claimed_optimum_ = false;  // Among those.
  std::span<std::int8_t> sides_;      // Scratch, by wall.
  std::span<double> by_variable_;     // Scratch.
};

}  // namespace smm
