#pragma once

#include "core/lp/shared_matrix.hpp"
#include "core/simplex/sparse_lu.hpp"
#include "core/simplex/tableau.hpp"

namespace smm {

/// Factors in memory of their own, which can pass to the tableau of a problem with more columns.
struct SparseFactors {
  /// With room for the matrix, and for so many times its columns and entries.
  SparseFactors(const Matrix& matrix, double growth);
  bool has_room_for(const Matrix& matrix) const;

  FactorRoom room;
  Arena arena;
  SparseLu lu;
};

/// The tableau as the revised simplex method holds it. With K = [-A I], so that K times all
/// variables is zero, T = -B^-1 K. Each variable's slot is its own number.
///
/// Invariant: each row of by_rows_ has its nonbasic columns first, up to nonbasic_ends_.
class SparseTableau final : public Tableau {
 public:
  /// Any problem that is loaded must fit within this one's sizes. Without `factors`, it makes its
  /// own. `shared` may hold its matrix, scaled, and must then outlive it.
  SparseTableau(const Matrix& matrix, Arena& arena, SparseFactors* factors = nullptr,
                const SharedMatrix* shared = nullptr);

  /// About the memory that a solve will touch.
  static double bytes_needed(const Matrix& matrix);

  int most_slots() const override { return static_cast<int>(slot_variables_.size()); }
  bool is_dense() const override { return false; }

  void load(const LpView& problem, const Changes& changes) override;
  /// In place of load and a start: takes the basis, the weights and the scales of a tableau that is
  /// not stale, has the same factors, and holds this problem but for the last columns.
  void extend(const SparseTableau& narrower, const LpView& problem);
  void start_from(std::span<const std::int8_t> columns, std::span<const std::int8_t> rows) override;
  void start_ranked(const BasisView& basis, const Ranking& ranking, Budget& budget) override;
  void crash() override;
  void mark_stale() override;
  bool factorise(Budget& budget) override;

  void write_point(std::span<const double> by_slot, std::span<const double> by_row,
                   std::span<double> x) const override;
  int row_of(int variable) const override { return rows_of_[variable]; }
  Line row(int row) override;
  Line column(int slot) override;
  bool confirm_weight(int row) override;
  Line combine(const Line& by_slot) override;
  Line weighed_column(int slot) override;
  void update_weights(int row, double pivot) override;
  int exchange(int row, int slot, double pivot) override;

  void solve_values(std::span<const double> by_slot, std::span<double> by_row,
                    bool refines) override;
  void solve_reduced_costs(std::span<const double> costs, std::span<double> by_slot,
                           bool refines) override;
  void write_row_multipliers(int row, std::span<double> by_variable) override;
  double take_work() override;

 private:
  void scale_new_columns(const RowSource& matrix, const SparseTableau& narrower);
  void load_matrix(const RowSource& matrix);
  void load_lines(const RowSource& matrix, bool finds_row_scales,
                  const CompressedLines* known_columns);
  void forget_basis();
  void replace_by_likelier(int variable, const Ranking& ranking);
  void offer_basis();
  void adopt_basis();
  void partition_rows();
  void move_in_rows(int column, bool to_basic);
  void solve_for_residuals(std::span<double> by_row);
  void add_to_duals(std::span<const double> costs);

  const SharedMatrix* shared_;
  CompressedLines own_columns_;
  CompressedLines by_columns_;  // Of K, with the unit columns: its own, or the shared ones.
  CompressedLines by_rows_;     // Of -A.
  std::span<int> nonbasic_ends_;
  SparseLu& lu_;

  std::span<int> offered_;
  std::span<char> is_open_;
  std::span<int> ranks_;    // By variable; scratch of start_ranked.
  std::span<int> rows_of_;  // By variable: its row of the tableau, or -1.
  bool is_factorising_ = false;
  bool is_new_basis_ = true;
  bool is_partitioned_ = false;
  double threshold_;

  PackedVector inverse_row_;  // Of -B^-1.
  PackedVector row_;
  PackedVector column_;
  PackedVector packed_;
  std::span<double> sums_;  // By variable; zero between calls.
  std::span<double> duals_;
  std::span<double> scratch_;
  double row_weight_ = 1.0;  // Of the last row.
  double work_ = 0.0;
};

}  // namespace smm
