#include "generator/family_labels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include "core/lp/validation.hpp"
#include "ranks/share_out.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// Scenarios that one solver goes through, the first of them cold.
constexpr std::size_t kRun = 128;
constexpr std::size_t kFewestScenarios = 30;
constexpr std::size_t kLeastHeldOut = 6;
constexpr std::size_t kMostHeldOut = 900;

// Calls visit(number, scenario) for those of one run.
template <typename Visit>
void visit_run(const Scenarios& scenarios, std::size_t run, const Visit& visit) {
  const std::size_t first = run * kRun;
  const std::size_t count = std::min(kRun, scenarios.count - first);
  const std::size_t size = scenarios.layout().size();
  const std::vector<double> block = scenarios.read(first, count);
  for (std::size_t s = 0; s < count; ++s)
    visit(first + s, std::span(block).subspan(s * size, size));
}

std::size_t run_count(const Scenarios& scenarios) { return (scenarios.count + kRun - 1) / kRun; }

// Of one entry, over the scenarios. The sums are of the distances to its first finite value.
struct Spread {
  double origin = 0.0;
  double sum = 0.0;
  double squares = 0.0;
  std::size_t finite = 0;

  void add(double value) {
    if (std::abs(value) >= kHuge) return;
    if (finite++ == 0) origin = value;
    sum += value - origin;
    squares += (value - origin) * (value - origin);
  }
  bool varies(std::size_t count) const { return squares > 0.0 || (finite > 0 && finite < count); }
  double shift() const { return finite > 0 ? sum / static_cast<double>(finite) : 0.0; }
  float mean() const { return static_cast<float>(origin + shift()); }
  // Not so large that the rounding of the mean would show.
  float scale() const {
    constexpr double kLeastShare = 1e-7;
    constexpr double kLeastDeviation = 1e-30;
    if (squares == 0.0) return 1.0F;
    const double variance = squares / static_cast<double>(finite) - shift() * shift();
    return static_cast<float>(1.0 / std::max({std::sqrt(std::max(variance, 0.0)),
                                              kLeastShare * std::abs(mean()), kLeastDeviation}));
  }
};

struct Solution {
  Status status = Status::stalled;
  double objective = 0.0;
  std::vector<std::int8_t> sides;
  std::vector<float> gradients;  // By the entries that vary.
};

// Where both sides are the same, the lower one stands for both.
Solution solution_of(const Result& result, const Problem& problem,
                     std::span<const EntryPlace> varying) {
  if (result.status != Status::optimal) return {result.status, 0.0, {}, {}};
  const double sign = problem.sense == Sense::minimize ? 1.0 : -1.0;
  Solution solution{result.status, sign * result.objective, result.basis.columns, {}};
  std::vector<std::int8_t>& sides = solution.sides;
  sides.insert(sides.end(), result.basis.rows.begin(), result.basis.rows.end());
  const int n = problem.matrix.columns();
  for (int w = 0; w < std::ssize(sides); ++w) {
    const bool is_fixed = w < n ? problem.lower[w] >= problem.upper[w]
                                : problem.row_lower[w - n] >= problem.row_upper[w - n];
    if (is_fixed && sides[w] != 0) sides[w] = -1;
  }
  solution.gradients.reserve(varying.size());
  for (const EntryPlace& place : varying) {
    const double slope = place.side == 0                   ? result.x[place.index]
                         : place.side != sides[place.wall] ? 0.0
                         : place.wall < n                  ? result.reduced_costs[place.index]
                                                           : result.duals[place.index];
    solution.gradients.push_back(static_cast<float>(sign * slope));
  }
  return solution;
}

// Counts them all, and returns the numbers of those to train on.
std::vector<std::size_t> choose_samples(std::span<const Solution> solutions,
                                        ScenarioCounts& counts) {
  const auto count = [&](Status status) -> std::size_t {
    return std::ranges::count(solutions, status, &Solution::status);
  };
  counts = {solutions.size(), count(Status::infeasible), count(Status::unbounded), 0};
  counts.unproven = counts.all - count(Status::optimal) - counts.infeasible - counts.unbounded;
  std::vector<std::size_t> samples;
  for (std::size_t s = 0; s + held_out_count(solutions.size()) < solutions.size(); ++s) {
    if (solutions[s].status == Status::optimal) samples.push_back(s);
  }
  if (count(Status::optimal) >= kFewestScenarios && !samples.empty()) return samples;
  throw Error(fmt::format(
      "only {} of the {} scenarios have an optimum, and learning needs at least {}, not all at the "
      "end; {} are infeasible and {} unbounded",
      count(Status::optimal), counts.all, kFewestScenarios, counts.infeasible, counts.unbounded));
}

// Notes the walls that vary, and returns for each wall the sides that it was seen at, a bit each.
std::vector<unsigned> choose_walls(std::span<const Solution> solutions,
                                   std::span<const std::size_t> samples, FamilyData& data) {
  data.sides = solutions[samples.front()].sides;
  std::vector<unsigned> seen(data.sides.size());
  for (const std::size_t s : samples) {
    for (std::size_t w = 0; w < seen.size(); ++w) seen[w] |= 1U << (solutions[s].sides[w] + 1);
  }
  for (int w = 0; w < std::ssize(seen); ++w) {
    if ((seen[w] & (seen[w] - 1)) != 0) data.walls.push_back(w);
  }
  if (data.walls.empty()) data.walls.push_back(0);
  for (const std::size_t s : samples) {
    for (const int wall : data.walls) data.labels.push_back(solutions[s].sides[wall]);
    data.objectives.push_back(solutions[s].objective);
  }
  return seen;
}

}  // namespace

std::size_t held_out_count(std::size_t scenarios) {
  return std::clamp(scenarios / 8, kLeastHeldOut, kMostHeldOut);
}

FamilyData label_scenarios(Scenarios& scenarios, int threads, const StopRequest& should_stop,
                           const std::function<void(double)>& on_progress) {
  if (scenarios.count < kFewestScenarios) {
    throw Error(
        fmt::format("there are {} scenarios, and learning needs at least {}; thousands are best",
                    scenarios.count, kFewestScenarios));
  }
  FamilyData data;
  data.shape = scenarios.layout();
  std::vector<Spread> spreads(data.shape.size());
  for (std::size_t run = 0; run < run_count(scenarios); ++run) {
    if (should_stop()) throw Stopped();
    visit_run(scenarios, run, [&](std::size_t, std::span<const double> scenario) {
      for (std::size_t e = 0; e < spreads.size(); ++e) spreads[e].add(scenario[e]);
    });
  }
  std::vector<EntryPlace> varying;
  for (int e = 0; e < std::ssize(spreads); ++e) {
    if (spreads[e].varies(scenarios.count)) varying.push_back(data.shape.place(e));
  }
  if (varying.empty()) throw Error("all scenarios are the same, so there is nothing to learn");
  const std::vector<double> first = scenarios.read(0, 1);
  for (int k = 0; k < kVectorCount; ++k) {
    scenarios.varies[k] = std::ranges::count(varying, k, &EntryPlace::vector) > 0;
    std::copy_n(first.data() + data.shape.start(k), data.shape.length(k),
                (scenarios.problem.*kVectors[k]).begin());
  }

  std::vector<Solution> solutions(scenarios.count);
  std::mutex progress_lock;
  double runs_done = 0.0;
  share_out(run_count(scenarios), Communicator::alone(), threads, [&](std::size_t run) {
    if (should_stop()) return;
    Options options;
    options.guide = Guide::edge;
    options.on_poll = [&](const Steps&) { return !should_stop(); };
    Solver solver(scenarios.problem, options);
    visit_run(scenarios, run, [&](std::size_t s, std::span<const double> scenario) {
      solver.update(scenarios.update_to(scenario));
      solutions[s] = solution_of(solver.solve(), solver.problem(), varying);
    });
    const std::lock_guard guard(progress_lock);
    on_progress(++runs_done / static_cast<double>(run_count(scenarios)));
  });
  if (should_stop()) throw Stopped();

  const std::vector<std::size_t> samples = choose_samples(solutions, data.counts);
  const std::vector<unsigned> seen = choose_walls(solutions, samples, data);
  // A side that is never active has no say in the optimum.
  std::vector<std::size_t> inputs;
  for (std::size_t k = 0; k < varying.size(); ++k) {
    const EntryPlace& place = varying[k];
    if (place.side == 0 || (seen[place.wall] & 1U << (place.side + 1)) != 0) inputs.push_back(k);
  }
  if (inputs.empty()) inputs.push_back(0);
  for (const std::size_t k : inputs) {
    const std::size_t entry = data.shape.start(varying[k].vector) + varying[k].index;
    data.entries.push_back(static_cast<std::int32_t>(entry));
    data.means.push_back(spreads[entry].mean());
    data.scales.push_back(spreads[entry].scale());
  }
  for (std::size_t run = 0; run < run_count(scenarios); ++run) {
    if (should_stop()) throw Stopped();
    visit_run(scenarios, run, [&](std::size_t s, std::span<const double> scenario) {
      if (!std::ranges::binary_search(samples, s)) return;
      for (std::size_t k = 0; k < inputs.size(); ++k) {
        data.inputs.push_back(
            standardised(scenario[data.entries[k]], data.means[k], data.scales[k]));
        data.gradients.push_back(solutions[s].gradients[inputs[k]] / data.scales[k]);
      }
    });
  }
  return data;
}

}  // namespace smm
