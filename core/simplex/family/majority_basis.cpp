#include "core/simplex/family/majority_basis.hpp"

#include <algorithm>
#include <cmath>

#include "core/simplex/family/core_walk.hpp"

namespace smm {

void MajorityBasis::add(std::span<const ChangedWall> changes) {
  ++optima_;
  for (const auto [wall, side] : changes) ++counts_[wall][side + 1];
}

// A lead of one standard deviation may be chance.
double MajorityBasis::saving() const {
  const double chance = std::sqrt(optima_);
  double all = 0.0;
  double saved = 0.0;
  for (const std::array<int, 3>& counts : counts_) {
    const int changes = counts[0] + counts[1] + counts[2];
    all += changes;
    saved += std::max(changes + std::ranges::max(counts) - optima_ - chance, 0.0);
  }
  return all > 0.0 ? saved / all : 0.0;
}

// A walk of no steps makes a basis of the odds.
Basis MajorityBasis::find(const CentralBasis& central, const Core& core) const {
  CoreWalk walk;
  walk.restart(core);
  std::vector<std::int8_t> likelier_sides(core.size());
  for (const CoreVariables* each : {&walk.rows, &walk.columns}) {
    for (const int number : each->numbers) {
      const int wall = core.wall_of(number);
      std::array<int, 3> counts = counts_[wall];
      counts[static_cast<int>(central.rests[wall]) + 1] +=
          optima_ - counts[0] - counts[1] - counts[2];
      const auto [lower, basic, upper] = counts;
      const auto rank = static_cast<float>(std::log((basic + 0.5) / (lower + upper + 0.5)));
      likelier_sides[number] = upper > lower ? 1 : -1;
      walk.start.push_back({number, rank, likelier_sides[number]});
    }
  }
  walk.most_steps = 0;
  Budget no_limits;
  core_kernels().walk(walk, no_limits);
  std::vector<ChangedWall> changes;
  for (const int number : walk.rows.numbers) changes.push_back({core.wall_of(number), 0});
  for (const int number : walk.columns.numbers)
    changes.push_back({core.wall_of(number), likelier_sides[number]});
  return central.after(changes);
}

}  // namespace smm
