#include "infer/learn/trial.hpp"

#include <algorithm>
#include <numeric>

#include "smm/solver.hpp"

namespace smm {
namespace {

// So many are solved whatever their work.
constexpr std::size_t kFewestTried = 8;

}  // namespace

Trial::Trial(const Problem& problem, const ScenarioSource& held_out, const Effort& effort)
    : problem_(problem), held_out_(held_out), effort_(effort) {
  ScenarioRoom room;
  for (std::size_t s = 0; s < held_out.count; ++s) {
    const Scenario scenario = held_out.read(s, room);
    for (int k = 0; k < kVectorCount; ++k)
      varies_[k] |= !std::ranges::equal(scenario.*kScenarioVectors[k], problem.*kVectors[k]);
  }
}

std::optional<TrialScore> Trial::without_model() const {
  return run(nullptr, false, kTimingLoop, effort_.work(kTimingLoop));
}

std::optional<TrialScore> Trial::from_start_of(const FamilyModel& family, int runs) const {
  return run(&family, true, kChoosing, effort_.work(kChoosing) / runs);
}

std::optional<TrialScore> Trial::with(const FamilyModel& family) const {
  return run(&family, false, kTimingModel, effort_.work(kTimingModel));
}

std::optional<TrialScore> Trial::run(const FamilyModel* family, bool is_forced, const Stage& stage,
                                     double most_work) const {
  double done = 0.0;
  TaskRunner runner = effort_.runner(stage, done);
  if (!runner.goes_on()) return std::nullopt;
  Options options;
  if (family != nullptr) options.model = make_model(with_shipped(*family));
  options.on_poll = [&](const Steps&) { return runner.goes_on(); };
  Solver solver(problem_, options);
  const DriftGauge gauge = family != nullptr ? family->gauge : DriftGauge{};
  std::vector<double> readings(gauge.entries.size());

  TrialScore score;
  std::vector<double> seconds;
  std::vector<double> drifts;
  ScenarioRoom room;
  for (std::size_t s = 0; s < held_out_.count && (s <= kFewestTried || score.work < most_work);
       ++s) {
    const Scenario scenario = held_out_.read(s, room);
    const auto part = [&](int k) {
      return varies_[k] ? scenario.*kScenarioVectors[k] : std::span<double>();
    };
    Stopwatch stopwatch;
    solver.update({part(0), part(1), part(2), part(3), part(4)});
    if (is_forced) solver.set_start(Start::network);
    const Result result = solver.solve();  // A copy, such as Python makes.
    double own = 0.0;
    stopwatch.add_to(own);
    const double drift = gauge.advance(readings, scenario);
    done = static_cast<double>(s) / static_cast<double>(held_out_.count);
    if (!runner.goes_on()) break;
    if (s == 0) continue;
    seconds.push_back(own);
    score.timing.steps += static_cast<double>(result.steps.total);
    score.work += result.work;
    drifts.push_back(drift);
  }
  if (seconds.empty()) return std::nullopt;
  std::ranges::sort(seconds);
  std::ranges::sort(drifts);
  score.drift = drifts[drifts.size() / 2];
  score.timing.seconds = std::accumulate(seconds.begin(), seconds.end(), 0.0);
  score.timing.p99_seconds = seconds[seconds.size() * 99 / 100];
  for (double* sum : {&score.timing.seconds, &score.timing.steps, &score.work})
    *sum /= static_cast<double>(seconds.size());
  return score;
}

}  // namespace smm
