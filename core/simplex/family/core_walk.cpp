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

void CoreWalk::forget_exchanges() {
  for (const auto& [variables, first] : {std::pair(&rows, 0), std::pair(&columns, rows.size)}) {
    std::iota(variables->numbers.begin(), variables->numbers.end(), first);
    variables->pivoted.assign(variables->size, -1);
    variables->lines.starts.resize(1);
    variables->lines.pivots.clear();
    for (std::vector<PivotLines::Block>& blocks : variables->lines.by_place) blocks.clear();
  }
  inverse_pivots.clear();
}

void CoreWalk::restart(const Core& central) {
  core = &central;
  resize_variables(central.rows(), rows);
  resize_variables(central.columns(), columns);
  forget_exchanges();
  // The padding is variables that are fixed at zero.
  for (AlignedVector* vector :
       {&scenario.values, &scenario.lower, &scenario.upper, &scenario.reduced_costs}) {
    vector->resize(rows.size + columns.size);
    std::fill(vector->begin() + std::ssize(rows.numbers), vector->begin() + rows.size, 0.0);
    std::fill(vector->begin() + rows.size + std::ssize(columns.numbers), vector->end(), 0.0);
  }
  reduced_costs.resize(columns.size);
  is_central = true;
  const std::size_t longer = std::max(rows.size, columns.size);
  while (shifts.size() < longer) shifts.push_back(Random(shifts.size()).uniform(1.0, 2.0));
  breakpoints.resize(3 * longer);
}

}  // namespace smm
