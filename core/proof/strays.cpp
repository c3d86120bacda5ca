#include "core/proof/strays.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/lp/row_product.hpp"
#include "core/lp/scaling.hpp"

namespace smm {

Strays::Strays(Problem& problem, ProofChecker& checker, Arena& arena)
    : problem_(problem),
      checker_(checker),
      largest_in_columns_(arena.take<double>(problem.cost.size())),
      room_(arena.take<Entry>(most_entries(problem.matrix))) {}

// A cost that is only the residue of a zero opens a ray that was never meant. One that gains by
// going to a far bound is taken as meant.
std::size_t Strays::list_costs() {
  const double largest = std::min(largest_in({problem_.cost}), 1.0);
  std::size_t count = 0;
  for (int j = 0; j < std::ssize(problem_.cost); ++j) {
    const double cost = problem_.cost[j];
    const double unit = largest_in_columns_[j] > 0.0 ? largest_in_columns_[j] : 1.0;
    const bool rises = (cost < 0.0) == (problem_.sense == Sense::minimize);
    const double bound = (rises ? problem_.upper : problem_.lower)[j];
    if (Sides::exists(bound) && std::abs(cost * bound) > proof::kGap) continue;
    if (cost != 0.0 && std::abs(cost) <= std::min(proof::kResidue * largest, proof::kStray * unit))
      room_[count++] = {static_cast<std::size_t>(j), cost, kObjective, j};
  }
  return count;
}

bool Strays::take_out(std::span<const double> x, bool all_noise) {
  withdraw();
  const Matrix& matrix = problem_.matrix;
  find_largest_in_columns(matrix, largest_in_columns_);
  std::size_t count = list_costs();
  for (int i = 0; i < matrix.rows(); ++i) {
    const Matrix::Row row = matrix.row(i);
    const double largest = std::min(largest_in(row), 1.0);
    const std::span<const double> values = row.values;
    const std::size_t first = values.data() - matrix.values().data();
    for (std::size_t k = 0; k < row.values.size() && count < room_.size(); ++k) {
      const double beside = std::min(largest, largest_in_columns_[row.column(k)]);
      const double most =
          std::max(proof::kStray * beside, all_noise ? proof::kFewUlps * largest : 0.0);
      if (values[k] != 0.0 && std::abs(values[k]) <= most)
        room_[count++] = {first + k, values[k], i, row.column(k)};
    }
  }
  entries_ = room_.first(count);
  keep_unneeded(x, {});
  apply();
  return !is_empty();
}

// Whether the list has become shorter.
bool Strays::shorten(std::size_t size) {
  return std::exchange(entries_, entries_.first(size)).size() > size;
}

bool Strays::keep_unneeded(std::span<const double> x, std::span<const double> duals) {
  std::size_t kept = 0;
  double row_effect = 0.0;
  double gap_left = proof::kGap * (1.0 + std::abs(checker_.proven_objective()));
  for (const Entry entry : entries_) {
    if (kept > 0 && entries_[kept - 1].row != entry.row) row_effect = 0.0;
    const double term = x.empty() ? 0.0 : std::abs(entry.value * x[entry.column]);
    const bool is_cost = entry.row == kObjective;
    const double dual = duals.empty() ? 0.0 : is_cost ? 1.0 : std::abs(duals[entry.row]);
    if ((!is_cost && row_effect + term > checker_.tolerance_left(entry.row)) ||
        dual * std::abs(entry.value) > checker_.tolerance() || dual * term > gap_left)
      continue;
    entries_[kept++] = entry;
    row_effect += term;
    gap_left -= dual * term;
  }
  return shorten(kept);
}

bool Strays::put_back_all_but_noise() {
  withdraw();
  const auto end = std::remove_if(entries_.begin(), entries_.end(), [](const Entry& entry) {
    return std::abs(entry.value) > proof::kFewUlps;
  });
  const bool has_changed = shorten(end - entries_.begin());
  apply();
  return has_changed;
}

bool Strays::put_back_needed(std::span<const double> x, std::span<const double> duals,
                             std::span<double> reduced_costs) {
  withdraw();
  if (keep_unneeded(x, duals)) {
    apply();
    return true;
  }
  if (reduced_costs.empty()) return false;
  for (const Entry& entry : entries_)
    reduced_costs[entry.column] -=
        entry.value * (entry.row == kObjective ? -1.0 : duals[entry.row]);
  return false;
}

void Strays::write(bool zeros) {
  if (is_empty() || std::exchange(is_applied_, zeros) == zeros) return;
  for (const Entry& entry : entries_) {
    const std::span<double> values =
        entry.row == kObjective ? problem_.cost : problem_.matrix.values();
    values[entry.place] = zeros ? 0.0 : entry.value;
  }
  checker_.notice_matrix(checker_.row_scan().largest_entry());
}

void Strays::clear() {
  withdraw();
  entries_ = {};
}

}  // namespace smm
