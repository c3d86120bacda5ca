#include "cli/plot/look_trail.hpp"

#include <algorithm>
#include <cmath>

#include "infer/starts/apex_start.hpp"
#include "model/looks.hpp"

namespace smm::plot {

LookTrail retrace_looks(const Problem& problem, const Model& model, const Result& result) {
  LookTrail trail;
  const ApexWeights weights = ApexWeights::of(network_of(model));
  if (result.start != Start::network || result.looks == 0 || weights.is_empty()) return trail;
  Budget budget;
  Arena arena;
  ApexImage image(problem, 1, arena);
  image.take(budget);
  Looks looks(image, weights, arena);
  looks.begin();
  const auto look = [&] {
    if (looks.taken() == looks_per_stage(problem.matrix)) {
      looks.focus(looks.score());
      image.factorise(budget);
    }
    return looks.look();
  };
  std::vector<double> x(problem.cost.size());
  do {
    looks.write_point(x);
    std::copy_n(x.begin(), std::min<std::size_t>(x.size(), 3),
                trail.stops.emplace_back().x.begin());
    if (result.x.empty()) continue;
    double distance = 0.0;
    for (std::size_t j = 0; j < x.size(); ++j) distance = std::hypot(distance, x[j] - result.x[j]);
    trail.distances.push_back(distance);
  } while (looks.taken() < result.looks && look());
  const double first = trail.distances.empty() ? 0.0 : trail.distances.front();
  for (double& distance : trail.distances) distance /= first > 0.0 ? first : 1.0;
  return trail;
}

}  // namespace smm::plot
