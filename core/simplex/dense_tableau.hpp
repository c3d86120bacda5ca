#pragma once

#include "core/simplex/tableau.hpp"
#include "core/simplex/vertex_kernels.hpp"
#include "core/support/vector_kernels.hpp"

namespace smm {

/// The tableau written out, for a working set of rows: few rows of a dense problem ever matter, so
/// only those that have been seen violated are *watched*, and the others wait for the next sweep.
///
/// Invariant: watched row w is the variable columns() + w, and its scaled coefficients are in
/// normals_. Every active row is watched. Unless stale, places_ is the inverse of the two lists of
/// variables, and the panels are zero beyond rows().
class DenseTableau final : public Tableau {
 public:
  /// `scan` must be that of the problem that is loaded.
  DenseTableau(const Matrix& matrix, RowScan& scan, Arena& arena);

  static double bytes_needed(const Matrix& matrix);

  int most_slots() const override { return columns_; }
  bool is_dense() const override { return true; }

  void load(const LpView& problem, const Changes& changes) override;
  void start_from(std::span<const std::int8_t> columns, std::span<const std::int8_t> rows) override;
  void start_ranked(const BasisView& basis, const Ranking& ranking, Budget& budget) override;
  void crash() override;
  void mark_stale() override;
  bool factorise(Budget& budget) override;

  void write_point(std::span<const double> by_slot, std::span<const double> by_row,
                   std::span<double> x) const override;
  int row_of(int variable) const override { return places_[variable]; }
  Line row(int row) override;
  Line column(int slot) override;
  Line combine(const Line& by_slot) override;
  int exchange(int row, int slot, double pivot) override;

  void solve_values(std::span<const double> by_slot, std::span<double> by_row,
                    bool refines) override;
  void solve_reduced_costs(std::span<const double> costs, std::span<double> by_slot,
                           bool refines) override;
  void write_row_multipliers(int row, std::span<double> by_variable) override;
  bool watch_more(const Probe& probe) override;
  void watch_rows(std::span<const int> rows) override;
  bool holds_all_rows() const override { return rows_ == std::ssize(is_watched_); }
  double take_work() override { return std::exchange(work_, 0.0); }

 private:
  int panel_count() const { return padded(rows_) / kPadding; }
  double* panel(int index) const {
    return panels_.data() + static_cast<std::size_t>(index) * columns_ * kPadding;
  }
  /// The row's entries are kPadding apart.
  double* row_start(int row) const { return panel(row / kPadding) + row % kPadding; }
  double* normal(int variable) const {
    return normals_.data() + static_cast<std::size_t>(variable - columns_) * width_;
  }
  void swap_variables(int row, int slot);
  void write_new_row(int slot, double pivot);

  bool looks_even(const RowSource& sample, bool needs_all);
  void scale_columns();
  void forget_basis();
  void watch_first_rows();
  void load_normals(int first);
  void load_row_sides(int first);
  void watch(std::span<const int> rows);
  void move_variable(int from, int to);
  void forget_slack_rows();
  void unwatch(int row);
  void drop_slack_rows(std::span<const double> x, bool is_ray, int keep);

  void write_normals(int begin, int end, std::span<const int> columns, double* out) const;
  void begin_factorisation();
  void eliminate_panel();
  void append_rows(int first);

  const VectorKernels& vectors_ = vector_kernels();
  const VertexKernels& kernels_ = vertex_kernels();
  RowSweep sweep_;
  LpView problem_;
  int width_;  // padded(columns_)

  std::span<char> is_watched_;  // By the user's row.
  std::span<double> normals_;
  std::span<double> panels_;
  std::span<int> places_;  // By variable: its row or its slot.

  int active_rows_ = 0;  // During a factorisation they come first,
  int next_panel_ = -1;  // and this is how far it has come; -1 before it begins.
  bool has_unit_scales_ = true;
  int idle_sweeps_ = 0;  // In a row, that have found nothing.

  std::span<double> row_;
  std::span<double> column_;
  std::span<double> by_column_;  // Scratch, like the rest.
  std::span<const double> zeros_;
  std::span<double> by_slot_;
  std::span<double> by_row_;
  std::span<double> factors_;
  std::span<double*> sources_;
  std::span<int> listed_;
  double work_ = 0.0;
};

}  // namespace smm
