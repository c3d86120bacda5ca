#include "infer/learn/majority.hpp"

#include <algorithm>
#include <cmath>

namespace smm {

void MajorityBasis::add(const Label& label) {
  if (scenario_.values.empty()) scenario_ = label.scenario;
  for (std::size_t number = 0; number < counts_.size(); ++number)
    ++counts_[number][label.sides[number] + 1];
}

// A walk of no steps makes a basis of the odds.
void MajorityBasis::write_centre(FamilyModel& model) const {
  if (scenario_.values.empty()) return;
  const Core& core = *learned_.core;
  const auto likelier_side = [&](int number) -> std::int8_t {
    return counts_[number][2] > counts_[number][0] ? 1 : -1;
  };
  CoreWalk walk;
  walk.restart(core);
  walk.scenario = scenario_;
  for (const CoreVariables* each : {&walk.rows, &walk.columns}) {
    for (const int number : each->numbers) {
      const auto [lower, basic, upper] = counts_[number];
      const auto rank = static_cast<float>(std::log((basic + 0.5) / (lower + upper + 0.5)));
      walk.start.push_back({number, rank, likelier_side(number)});
    }
  }
  walk.most_steps = 0;
  Budget no_limits;
  core_kernels().walk(walk, no_limits);
  for (const CoreVariables* each : {&walk.rows, &walk.columns}) {
    for (const int number : each->numbers) {
      model.centre[learned_.basis.plain_wall(core.wall_of(number))] =
          each == &walk.rows ? std::int8_t{0} : likelier_side(number);
    }
  }
}

}  // namespace smm
