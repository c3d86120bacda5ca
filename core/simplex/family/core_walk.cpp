#include "core/simplex/family/core_walk.hpp"

#include <algorithm>
#include <numeric>

#include "core/support/random.hpp"

namespace smm {
namespace {

void resize_variables(const Core::Axis& axis, CoreVariables& variables) {
  const int size = variables.size = axis.padded_size();
  variables.numbers.resize(axis.walls.size());
  variables.weights = axis.weights;
  for (AlignedVector* vector : {&variables.values, &variables.lower, &variables.upper,
                                &variables.scores, &variables.perturbed, &variables.sums})
    vector->resize(size);
  variables.lines.by_place.resize(size / kPadding);
}

}  // namespace

void CoreScenario::resize_for(const Core& core) {
  for (AlignedVector* vector : {&values, &lower, &upper, &reduced_costs}) {
    vector->resize(core.size());
    const auto first_column = vector->begin() + core.rows().padded_size();
    std::fill(vector->begin() + std::ssize(core.rows().walls), first_column, 0.0);
    std::fill(first_column + std::ssize(core.columns().walls), vector->end(), 0.0);
  }
}

void CoreWalk::forget_exchanges() {
  for (const auto& [variables, first] : {std::pair(&rows, 0), std::pair(&columns, rows.size)}) {
    std::iota(variables->numbers.begin(), variables->numbers.end(), first);
    variables->pivoted.assign(variables->size, -1);
    variables->block.pivots.assign(variables->size, -1);
    variables->block.indices.clear();
    variables->lines.starts.resize(1);
    variables->lines.pivots.clear();
    for (std::vector<PivotLines::Block>& blocks : variables->lines.by_place) blocks.clear();
  }
  inverse_pivots.clear();
  corrections.clear();
  exchange_work = 0.0;
}

void CoreWalk::rank_changes(std::span<const ChangedWall> changes) {
  for (const auto [wall, side] : changes) {
    if (const int number = core->number_of(wall); number >= 0)
      start.push_back({number, side == 0 ? RankedVariable::kClear : -RankedVariable::kClear, side});
  }
}

void CoreWalk::reserve() {
  constexpr int kReservedExchanges = 512;
  most_exchanges = kReservedExchanges;
  const std::size_t lines = kReservedExchanges + 1;
  const std::size_t size = core->size();
  const std::size_t slots = std::min(rows.size, kLargestBlock) + kPadding;
  const std::size_t pivots = std::min<std::size_t>(slots, columns.size + kPadding);
  const auto make_room = [](std::size_t count, auto&... vectors) { (vectors.reserve(count), ...); };
  for (CoreVariables* each : {&rows, &columns}) {
    make_room(lines, each->lines.starts, each->lines.pivots);
    for (std::vector<PivotLines::Block>& blocks : each->lines.by_place) blocks.reserve(lines);
    // Both grow by doubling.
    each->lines.places.reserve(2 * lines * each->size / kPadding);
    each->lines.values.reserve(2 * lines * each->size);
    make_room(pivots, each->block.indices, each->block.demands);
    each->block.inverse.reserve(slots * pivots);
  }
  make_room(2 * lines + kPadding, inverse_pivots, factors, listed_exchanges);
  make_room(2 * size, start, corrections);
  make_room(size, sides, kept_weights, by_number, elimination.entering, elimination.slots);
  make_room(slots, elimination.leaving, elimination.weights, elimination.pivots, elimination.listed,
            elimination.factors);
}

void CoreWalk::restart(const Core& central) {
  core = &central;
  resize_variables(central.rows(), rows);
  resize_variables(central.columns(), columns);
  forget_exchanges();
  scenario.resize_for(central);
  reduced_costs.resize(columns.size);
  is_central = true;
  start.clear();
  const std::size_t longer = std::max(rows.size, columns.size);
  while (shifts.size() < longer) shifts.push_back(Random(shifts.size()).uniform(1.0, 2.0));
  breakpoints.resize(3 * longer);
}

}  // namespace smm
