#include "core/simplex/basis_move.hpp"

#include <algorithm>
#include <cmath>

#include "core/simplex/outcome.hpp"

namespace smm {
namespace {

// Exchanges that cost about as much as a sparse factorisation and the weights that it loses.
constexpr int kSparseExchanges = 40;
// On a dense tableau that is half the active rows, and these.
constexpr int kDenseExchanges = 3;

}  // namespace

BasisMove::BasisMove(Tableau& tableau, Arena& arena)
    : tableau_(tableau), entering_(arena.take<int>(tableau.most_slots() + 1)) {}

Side BasisMove::wanted_side(int variable) const {
  return static_cast<Side>(variable < tableau_.columns()
                               ? basis_.columns[variable]
                               : basis_.rows[tableau_.user_row(variable)]);
}

bool BasisMove::is_in_doubt(int variable) const {
  return !is_sure_.empty() && is_sure_[tableau_.user_wall(variable)] == 0;
}

bool BasisMove::is_near() const {
  if (!tableau_.is_dense()) return count_ <= kSparseExchanges;
  const auto active = std::ranges::count_if(tableau_.row_variables(),
                                            [&](int v) { return v < tableau_.columns(); });
  return count_ <= kDenseExchanges + active / 2;
}

// The row's variable leaves for the one with the best pivot among those that are to enter.
bool BasisMove::exchange(int row) {
  const Line pivots = tableau_.row(row);
  const std::span<Side> sides = tableau_.variables().side;
  int best = -1;
  double row_pivot = kLeastMovePivot;
  const auto weigh = [&](int slot, double pivot) {
    if (std::abs(pivot) <= std::abs(row_pivot)) return;
    best = slot;
    row_pivot = pivot;
  };
  if (pivots.columns == nullptr) {
    for (const int slot : entering_.first(count_)) weigh(slot, pivots.values[slot]);
  } else {
    for (std::size_t k = 0; k < pivots.values.size(); ++k) {
      const int slot = pivots.columns[k];
      if (wanted_side(slot) == Side::basic && sides[slot] != Side::basic)
        weigh(slot, pivots.values[k]);
    }
  }
  if (best < 0) return false;
  const int entering = tableau_.slot_variable(best);
  const int leaving = tableau_.row_variable(row);
  if (std::abs(row_pivot) < kLeastDoubtedPivot && (is_in_doubt(entering) || is_in_doubt(leaving)))
    return false;
  const double pivot = entry_at(tableau_.weighed_column(best), row);
  if (!pivots_agree(row_pivot, pivot)) return false;

  sides[entering] = Side::basic;
  sides[leaving] = wanted_side(leaving);
  tableau_.variables().loose_value[entering] = tableau_.variables().loose_value[leaving] = 0.0;
  *std::ranges::find(entering_.first(count_), best) = entering_[count_ - 1];
  --count_;
  tableau_.update_weights(row, pivot);
  tableau_.exchange(row, best, pivot);
  return true;
}

std::optional<int> BasisMove::run(const BasisView& basis, std::span<const int> watched,
                                  std::span<const char> is_sure, Budget& budget) {
  if (tableau_.is_stale()) return std::nullopt;
  basis_ = basis;
  is_sure_ = is_sure;
  Side* const sides = tableau_.variables().side.data();
  const std::span<const int> variables = tableau_.slot_variables();
  int count = 0;
  for (int slot = 0; slot < std::ssize(variables); ++slot) {
    const int v = variables[slot];
    const Side side = sides[v];
    const Side wanted = wanted_side(v);
    if (side == wanted || side == Side::basic) continue;
    if (wanted == Side::basic) {
      entering_[count++] = slot;
    } else {
      sides[v] = wanted;
    }
  }
  count_ = count;
  if (!is_near()) return std::nullopt;

  tableau_.watch_rows(watched);
  for (int row = 0; count_ > 0 && row < tableau_.rows(); ++row) {
    if (wanted_side(tableau_.row_variable(row)) == Side::basic || !exchange(row)) continue;
    if (!tableau_.is_stale()) continue;
    // Only a sparse one wears out. The factorisation may repair the basis, so all begins again.
    if (!tableau_.factorise(budget)) break;
    return count - count_ + run(basis, watched, is_sure, budget).value_or(0);
  }
  return count - count_;
}

}  // namespace smm
