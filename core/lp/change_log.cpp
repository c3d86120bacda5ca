#include "core/lp/change_log.hpp"

#include <algorithm>
#include <utility>

#include "core/support/differences.hpp"

namespace smm {
namespace {

// Where more than one wall in so many has changed, it is quicker to read them all.
constexpr std::size_t kWallsPerListed = 32;

// The two may be the same array. Returns whether they differed.
bool overwrite(std::span<const double> given, std::span<double> held) {
  if (given.empty() || is_identical(given, held)) return false;
  std::ranges::copy(given, held.begin());
  return true;
}

}  // namespace

ChangeLog::ChangeLog(Problem& problem, Arena& arena)
    : problem_(problem),
      walls_(
          arena.reserve<int>((problem.cost.size() + problem.row_lower.size()) / kWallsPerListed)),
      count_(walls_.size() + 1) {}

void ChangeLog::note_wall(std::size_t wall) {
  if (count_ < walls_.size()) walls_[count_] = static_cast<int>(wall);
  ++count_;
}

// Of sides or bounds. Returns whether any has changed.
inline bool ChangeLog::replace(std::span<const double> given, std::span<const int> indices,
                               std::span<double> held, std::size_t first_wall) {
  if (given.empty()) return false;
  const std::size_t before = count_;
  if (!indices.empty()) {
    for (std::size_t k = 0; k < given.size(); ++k) {
      if (std::exchange(held[indices[k]], given[k]) != given[k]) note_wall(first_wall + indices[k]);
    }
    return count_ > before;
  }
  const bool are_all_listed = for_each_difference(given, held, [&](std::size_t k) {
    note_wall(first_wall + k);
    held[k] = given[k];
    return count_ <= walls_.size();
  });
  if (!are_all_listed) std::ranges::copy(given, held.begin());
  return count_ > before;
}

void ChangeLog::apply(const Update& update) {
  // First, since only this can fail: a shared matrix takes its own copy.
  if (!update.matrix.empty()) {
    const std::span<double> held = problem_.matrix.values();
    if (update.matrix.data() != held.data()) std::ranges::copy(update.matrix, held.begin());
    note_matrix();
  }
  if (update.columns.empty()) {
    changes_.cost |= overwrite(update.cost, problem_.cost);
  } else {
    for (std::size_t k = 0; k < update.cost.size(); ++k)
      changes_.cost |=
          std::exchange(problem_.cost[update.columns[k]], update.cost[k]) != update.cost[k];
  }
  const std::size_t n = problem_.cost.size();
  changes_.bounds |= replace(update.lower, update.columns, problem_.lower, 0);
  changes_.bounds |= replace(update.upper, update.columns, problem_.upper, 0);
  changes_.sides |= replace(update.row_lower, update.rows, problem_.row_lower, n);
  changes_.sides |= replace(update.row_upper, update.rows, problem_.row_upper, n);
  changes_.sides |= changes_.bounds;
}

Changes ChangeLog::changes() const {
  Changes changes = changes_;
  if (count_ <= walls_.size()) changes.walls = walls_.first(count_);
  return changes;
}

}  // namespace smm
