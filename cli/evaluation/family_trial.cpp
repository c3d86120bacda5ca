#include "cli/evaluation/family_trial.hpp"

#include <algorithm>
#include <chrono>
#include <optional>
#include <utility>

#include "infer/starts/learned_start.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

using Clock = std::chrono::steady_clock;

// Scenarios that a start goes through before the next has its turn, so that all meet the same
// machine, and each a warm cache.
constexpr std::size_t kTurn = 100;
// Slow drift never pays for a prediction, whatever a line through two points may say.
constexpr double kLeastDrift = 0.25;
// The drift is a rough estimate, so the bar is this far to one side: the start that is better on
// the whole is taken nearly always.
constexpr double kMargin = 0.6;
// Cycles. Short walks go through more phases and proofs for each step than Result::work knows of.
constexpr double kUncountedStepWork = 1500.0;
constexpr double kNever = 1e6;

Options steered_by(const FamilyModel& family) {
  Options options;
  options.model = make_model(with_shipped(family));
  return options;
}

Options edge_rule() {
  Options options;
  options.guide = Guide::edge;
  return options;
}

TrialScore summed_up(TrialScore score, std::vector<double> times) {
  if (times.empty()) return score;
  std::ranges::sort(times);
  for (double* sum : {&score.steps, &score.work, &score.seconds})
    *sum /= static_cast<double>(times.size());
  score.median_seconds = times[times.size() / 2];
  score.p99_seconds = times[times.size() * 99 / 100];
  return score;
}

}  // namespace

struct FamilyTrial::Entrant {
  std::string name;
  Options options;
  std::optional<Start> start;
  bool solves_twice = false;  // Then the second solve counts.
};

Network with_shipped(const FamilyModel& family) {
  Network network = shipped_network();
  network.notes.clear();
  set_family(network, family);
  return network;
}

FamilyTrial::FamilyTrial(const Scenarios& held_out, StopRequest should_stop)
    : scenarios_(held_out),
      should_stop_(std::move(should_stop)),
      entries_(held_out.read(0, held_out.count)),
      split_(held_out.count / 3) {
  if (split_ < 2) throw Error("the dataset holds too few held-out scenarios; generate it again");
  previous_ = try_alone({"", edge_rule(), Start::previous});
  standstill_ = try_alone({"", edge_rule(), Start::previous, true});
}

std::span<const double> FamilyTrial::scenario(std::size_t number) const {
  const std::size_t size = scenarios_.layout().size();
  return std::span(entries_).subspan(number * size, size);
}

std::vector<TrialScore> FamilyTrial::race(std::span<const Entrant> entrants, std::size_t first,
                                          std::size_t end, std::size_t& optimal) const {
  std::vector<Solver> solvers;
  std::vector<TrialScore> scores;
  std::vector<std::vector<double>> times(entrants.size());
  for (const Entrant& entrant : entrants) {
    solvers.emplace_back(scenarios_.problem, entrant.options);
    scores.push_back({entrant.name});
  }
  std::vector<double> data;
  const auto solve = [&](std::size_t k, std::size_t number, bool counts) {
    if (should_stop_()) throw Stopped();
    data.assign(scenario(number).begin(), scenario(number).end());  // Into the cache.
    const Update update = scenarios_.update_to(data);
    const Clock::time_point began = Clock::now();
    solvers[k].update(update);
    if (const std::optional<Start> start = entrants[k].start) solvers[k].set_start(*start);
    const Result& result = solvers[k].solve();
    const double seconds = std::chrono::duration<double>(Clock::now() - began).count();
    if (!counts || result.status != Status::optimal) return;
    times[k].push_back(seconds);
    scores[k].seconds += seconds;
    scores[k].steps += static_cast<double>(result.steps.total);
    scores[k].work += result.work + kUncountedStepWork * static_cast<double>(result.steps.total);
  };
  for (std::size_t turn = first; turn < end; turn += kTurn) {
    for (std::size_t k = 0; k < entrants.size(); ++k) {
      for (std::size_t number = turn; number < std::min(turn + kTurn, end); ++number) {
        if (entrants[k].solves_twice) solve(k, number, false);
        solve(k, number, number > first);
      }
    }
  }
  optimal = times.front().size();
  for (std::size_t k = 0; k < scores.size(); ++k) scores[k] = summed_up(scores[k], times[k]);
  return scores;
}

TrialScore FamilyTrial::try_alone(const Entrant& entrant) const {
  std::size_t optimal = 0;
  return race({&entrant, 1}, 0, split_, optimal).front();
}

double FamilyTrial::mean_drift(const FamilyModel& family) const {
  Solver data(scenarios_.problem, edge_rule());
  Arena arena;
  const PackedFamily packed(family);
  Budget budget;
  LearnedStart start({data.problem(), budget, arena}, packed);
  double sum = 0.0;
  for (std::size_t number = 0; number < split_; ++number) {
    data.update(scenarios_.update_to(scenario(number)));
    const double drift = start.measure_drift().value_or(0.0F);
    sum += number > 0 ? drift : 0.0;
  }
  return sum / static_cast<double>(split_ - 1);
}

// The work from the last basis is taken to grow in line with the drift.
TrialScore FamilyTrial::calibrate(FamilyModel& family) const {
  TrialScore score = try_alone({"", steered_by(family), Start::network});
  const double rise = previous_.work - standstill_.work;
  double drift = kNever;
  if (previous_.steps > 0.0 && rise > 0.0) {
    const double share = (score.work - standstill_.work) / rise;
    drift = mean_drift(family) * (share < 1.0 ? share * kMargin : share / kMargin);
  }
  family.least_drift = static_cast<float>(std::clamp(drift, kLeastDrift, kNever));
  return score;
}

FamilyReport FamilyTrial::report(const FamilyModel& family, const FamilyModel& untrained,
                                 const FamilyModel& nearest) const {
  const Options learned = steered_by(family);
  const std::vector<Entrant> entrants{{"the solver's choice", learned, std::nullopt},
                                      {"network", learned, Start::network},
                                      {"untrained network", steered_by(untrained), Start::network},
                                      {"previous basis", edge_rule(), Start::previous},
                                      {"plain start", edge_rule(), Start::plain},
                                      {"nearest scenario", steered_by(nearest), Start::network}};
  FamilyReport report;
  report.starts = race(entrants, split_, scenarios_.count, report.scenarios);
  return report;
}

}  // namespace smm
