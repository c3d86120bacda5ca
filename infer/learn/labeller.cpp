#include "infer/learn/labeller.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/support/random.hpp"

namespace smm {
namespace {

// Of the largest cost, and of the largest value. It is above the walk's own perturbation.
constexpr double kTieShift = 1e-7;
// Cycles of each wall, for drawing a scenario and reducing it.
constexpr double kLabelledWallWork = 40.0;

// The sides move apart, and each cost leans to a side that exists. So an optimum remains.
void part_ties(const Core& core, CoreScenario& scenario) {
  double value_unit = 0.0;
  for (const double value : scenario.values) value_unit = std::max(value_unit, std::abs(value));
  const double value_shift = kTieShift * (value_unit > 0.0 ? value_unit : 1.0);
  Random random(0);
  for (int number = 0; number < core.size(); ++number) {
    const double size = random.uniform(1.0, 2.0);
    if (number < std::ssize(core.rows().walls)) {
      scenario.lower[number] -= size * value_shift;
      scenario.upper[number] += size * value_shift;
    } else if (number >= core.rows().padded_size()) {
      const double value = scenario.values[number];
      const int sign = (value < scenario.upper[number]) - (value > scenario.lower[number]);
      scenario.reduced_costs[number] += sign * size * kTieShift * scenario.cost_unit;
    }
  }
}

void write_optimum(const CoreWalk& walk, Label& label) {
  label.sides.assign(walk.core->size(), 0);
  label.values.assign(label.sides.size(), 0.0);
  label.multipliers.assign(label.sides.size(), 0.0);
  for (std::size_t i = 0; i < walk.rows.numbers.size(); ++i)
    label.values[walk.rows.numbers[i]] = walk.rows.values[i];
  for (std::size_t j = 0; j < walk.columns.numbers.size(); ++j) {
    const int number = walk.columns.numbers[j];
    label.values[number] = walk.columns.values[j];
    label.multipliers[number] = walk.reduced_costs[j];
    // Of a wall that is fixed, only the multiplier tells the side.
    const bool is_fixed = label.scenario.lower[number] >= label.scenario.upper[number];
    label.sides[number] = is_fixed ? walk.reduced_costs[j] < 0.0 ? 1 : -1 : walk.columns.side(j);
  }
}

}  // namespace

Labeller::Labeller(const LearnedCore& learned, TaskRunner& runner)
    : learned_(learned), runner_(runner), workers_(runner.threads()) {}

double Labeller::label_group(const ScenarioSource& source, std::size_t first, Worker& worker) {
  const Core& core = *learned_.core;
  const int count = static_cast<int>(std::min<std::size_t>(kPadding, source.count - first));
  PerLane<Scenario> scenarios;
  for (int lane = 0; lane < kPadding; ++lane)
    scenarios[lane] = lane < count ? source.read(first + lane, worker.rooms[lane]) : scenarios[0];
  worker.reduction.reduce(learned_.basis, core, scenarios);
  Budget budget = runner_.budget();
  CoreWalk& walk = worker.walk;
  double work = 0.0;
  for (int lane = 0; lane < count && budget.allows_work(); ++lane) {
    Label& label = labels_[first + lane];
    walk.restart(core);
    worker.reduction.write_scenario(lane, walk.scenario);
    label.scenario = walk.scenario;
    part_ties(core, walk.scenario);
    if (core_kernels().walk(walk, budget) == Status::optimal) write_optimum(walk, label);
    work += walk.work + kLabelledWallWork * learned_.basis.walls();
  }
  return work;
}

double Labeller::label(const ScenarioSource& source,
                       const std::function<void(const Label&)>& take) {
  labels_.resize(source.count);
  for (Label& label : labels_) label.sides.clear();
  std::vector<double> work((source.count + kPadding - 1) / kPadding);
  runner_.run(work.size(), [&](std::size_t k, int thread) {
    if (!workers_[thread])
      workers_[thread] = std::make_unique<Worker>(learned_.basis.rows, learned_.basis.columns);
    work[k] = label_group(source, k * kPadding, *workers_[thread]);
  });
  for (const Label& label : labels_) {
    if (!label.sides.empty()) take(label);
  }
  return std::accumulate(work.begin(), work.end(), 0.0);
}

}  // namespace smm
