#include "cli/evaluation/apex_evaluation.hpp"

#include <algorithm>
#include <cmath>

#include "model/apex_weights.hpp"

namespace smm {
namespace {

constexpr Walk kWalks[] = {Walk::automatic, Walk::dual, Walk::primal};

struct Runs {
  std::vector<double> steps;
  std::vector<double> seconds;
  double looks = 0.0;
};

Estimate geometric_mean(std::vector<double> values) {
  for (double& value : values) value = std::log(value);
  return geometric_mean_of_logs(values);
}

std::vector<Contender> contenders_of(std::span<const Contender> models, std::uint64_t seed) {
  std::vector<Contender> contenders;
  std::ranges::copy_if(models, std::back_inserter(contenders), [](const Contender& contender) {
    return !ApexWeights::of(network_of(contender.options.model)).is_empty();
  });
  if (contenders.empty()) return contenders;
  Network untrained = network_of(contenders.front().options.model);
  set_control_apex(untrained, seed);
  Options options;
  options.model = make_model(std::move(untrained));
  contenders.push_back({"untrained looks", options});
  options.guide = Guide::edge;
  for (const Walk walk : kWalks) {
    options.walk = walk;
    contenders.push_back({"edge rule", options});
  }
  return contenders;
}

std::vector<StartScore> scores_of(std::span<const Contender> contenders, std::vector<Runs> runs) {
  const auto edge = runs.end() - std::ssize(kWalks);
  std::iter_swap(edge, std::ranges::min_element(edge, runs.end(), {}, [](const Runs& some) {
                   return geometric_mean(some.seconds).value;
                 }));
  std::vector<StartScore> scores;
  for (auto some = runs.begin(); some <= edge; ++some) {
    std::vector<double> ratios(some->seconds.size());
    std::ranges::transform(some->seconds, edge->seconds, ratios.begin(), std::divides<>());
    scores.push_back({contenders[scores.size()].name, some->looks, geometric_mean(some->steps),
                      geometric_mean(some->seconds), geometric_mean(ratios)});
  }
  return scores;
}

}  // namespace

std::vector<StartScores> evaluate_starts(std::span<const Contender> models,
                                         std::span<const int> orders, int count,
                                         std::uint64_t seed) {
  const std::vector<Contender> contenders = contenders_of(models, seed);
  std::vector<StartScores> sets;
  if (contenders.empty()) return sets;
  for (const int order : orders) {
    for (const DenseKind& kind : held_out_kinds()) {
      Random random(seed, sets.size());
      std::vector<Runs> runs(contenders.size());
      for (int i = 0; i < count; ++i) {
        const Problem problem = kind.draw(order, kind.least_aspect, random);
        // Each takes its turn at being first, when the caches are cold.
        for (std::size_t turn = 0; turn < runs.size(); ++turn) {
          const std::size_t k = (turn + i) % runs.size();
          Solver solver(problem, contenders[k].options);
          const Result& result = solver.solve();
          runs[k].steps.push_back(std::max(1.0, static_cast<double>(result.steps.total)));
          runs[k].seconds.push_back(result.seconds);
          runs[k].looks += static_cast<double>(result.looks) / count;
        }
      }
      sets.push_back({std::string(kind.name), order, scores_of(contenders, std::move(runs))});
    }
  }
  return sets;
}

}  // namespace smm
