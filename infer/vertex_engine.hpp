#pragma once

#include "core/lp/presolve/presolve.hpp"
#include "core/simplex/basis_move.hpp"
#include "core/simplex/basis_trial.hpp"
#include "infer/vertex_walk.hpp"

namespace smm {

/// The walks between vertices, on either factorisation: presolve, start, walk.
///
/// Invariant: whenever it makes a claim, the tableau holds the user's own problem. While it
/// has_jumped_, it stands on the jump's basis, and the tableau still on an earlier one.
class VertexEngine final : public Engine {
 public:
  /// Without a presolve, it always walks on the user's problem.
  VertexEngine(const Job& job, Tableau& tableau, Presolve* presolve);

  void start(const Origin& origin) override;
  void begin(const Changes& changes, bool goes_on) override;
  Status walk() override;
  bool take_more_care(Status claim, Flaw flaw) override;
  void drop_cost() override;

  void write_point(std::span<double> x) override;
  void write_duals(std::span<double> duals) override;
  void write_farkas(double noise, std::span<double> farkas) override;
  void write_ray(double noise, std::span<double> ray) override;
  bool write_forced_misses(std::span<double> by_row) override;
  bool write_best_point(std::span<double> x) override;
  void write_basis(Basis& basis) override;
  bool can_correct() const override {
    return !has_jumped_ && !walk_.is_hasty() && !tableau_.is_stale();
  }
  void correct_point(std::span<const double> by_row, std::span<double> move) override {
    vertex_.write_move(by_row, move);
  }
  void correct_duals(std::span<const double> costs, std::span<double> duals) override {
    vertex_.write_duals_for(costs, by_variable_, duals);
  }

  /// In place of the guide that the options ask for: for sampling and measuring.
  /// Whether the tableau holds the user's problem, and is factorised where the walk has ended.
  bool is_factorised() const {
    return stage_ == Stage::original && !origin_ && !has_jumped_ && !tableau_.is_stale();
  }
  /// Before the first solve: someone else has made that so.
  void adopt_tableau();

 private:
  enum class Stage { unloaded, presolving, reduced, original };

  void take_origin(const Origin& origin);
  bool jump_to(const Origin& origin, const Changes& changes);
  void land();
  bool move_to(const BasisView& basis, std::span<const int> watched, std::span<const char> is_sure);
  void load_original(const Changes& changes);
  void start_at_point(std::span<const double> x);
  Status walk_on_tableau();
  void leave_presolve();
  void leave_reduced();
  void write_sides(std::span<std::int8_t> columns, std::span<std::int8_t> rows);

  Job job_;
  Tableau& tableau_;
  Presolve* presolve_;
  Vertex vertex_;
  VertexWalk walk_;
  BasisMove move_;
  BasisTrial* jump_;  // Null without a family model, which alone makes predictions.

  Stage stage_ = Stage::unloaded;
  std::optional<Origin> origin_ = Origin{};
  int careful_solves_ = 0;  // That are left, this one included.
  bool is_predicted_ = false;
  bool has_jumped_ = false;
  int trust_ = 0;
  int failures_ = 0;
  bool has_claimed_optimum_ = false;  // Among those.
  std::span<std::int8_t> sides_;  // Scratch: of the original's columns and rows, and the reduced's.
  std::span<double> by_variable_;  // Scratch.
};

}  // namespace smm
