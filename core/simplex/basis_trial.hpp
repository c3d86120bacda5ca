#pragma once

#include "core/simplex/tableau.hpp"

namespace smm {

/// Tries a nearby basis without leaving the tableau's own. The block T(R, E) of the rows that would
/// leave and the slots that would enter is small, and its inverse gives that basis's point and
/// duals. So one factorisation serves every basis around it, and does not wear.
///
/// Invariant: the kept columns and base_costs_ are those of the tableau, if `forget` has been
/// called whenever it changed.
class BasisTrial {
 public:
  BasisTrial(Tableau& tableau, const Matrix& matrix, Arena& arena);

  static double dense_bytes_needed(const Matrix& matrix);

  /// The tableau has exchanged variables, or has been factorised anew.
  void forget() {
    kept_count_ = 0;
    forget_costs();
  }
  void forget_costs() { has_base_costs_ = false; }

  /// Whether the basis is near, and optimal for the rows that the tableau holds. That must be of
  /// the user's problem, and hold all rows that the basis makes active.
  bool is_optimal(const BasisView& basis, bool refines);

  // After that has been true; in the user's units.
  void write_point(std::span<double> x) const;
  /// Into zeros.
  void write_duals(std::span<double> duals) const;
  BasisView basis() const {
    return {sides_.first(tableau_.columns()), sides_.subspan(tableau_.columns())};
  }

 private:
  static constexpr int kMostExchanges = 32;
  static constexpr int kKeptColumns = 2 * kMostExchanges;

  std::int8_t& side_of(int variable) const { return sides_[tableau_.user_wall(variable)]; }
  bool list_exchanges();
  const double* column(int slot);
  bool invert_block();
  bool find_point(bool refines);
  bool find_duals(bool refines);

  Tableau& tableau_;
  std::span<std::int8_t> sides_;  // Of the user's columns and rows.
  std::span<double> slot_values_;
  std::span<double> row_values_;
  std::span<double> costs_;          // By variable.
  std::span<double> base_costs_;     // By slot: reduced for the tableau's basis,
  std::span<double> reduced_costs_;  // and for the one that is tried.
  std::span<double> kept_columns_;   // Of a sparse tableau, written out.
  int kept_slots_[kKeptColumns];
  int kept_count_ = 0;
  bool has_base_costs_ = false;

  int count_ = 0;  // Of the next four.
  int entering_[kMostExchanges];
  int leaving_[kMostExchanges];
  double leaving_costs_[kMostExchanges];            // Reduced.
  double inverse_[kMostExchanges][kMostExchanges];  // By entering slot, and then by leaving row.
};

}  // namespace smm
