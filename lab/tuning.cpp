#include "lab/tuning.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "infer/verdict.hpp"

namespace smm {
namespace {

// The pairs of a generation share this many batches of problems: drawing one costs about a solve.
constexpr int kBatches = 8;
constexpr int kReports = 40;
// In steps: the price of each step that the network needed help with.
constexpr double kFallbackPrice = 2.0;
// A solve without a verdict counts as this many times its steps.
constexpr double kFailurePrice = 4.0;

double log_steps(const Instance& instance, const Options& options) {
  const Result result = solve(instance, options);
  const double steps = static_cast<double>(result.steps.total) +
                       kFallbackPrice * static_cast<double>(result.steps.fallback);
  return std::log(std::max(steps, 1.0) * (is_verdict(result.status) ? 1.0 : kFailurePrice));
}

void shift(Network& network, const Eigen::ArrayXf& change) {
  Eigen::Index first = 0;
  for (Layer& layer : network.layers) {
    for (std::vector<float>* part : {&layer.weights, &layer.biases}) {
      Eigen::ArrayXf::Map(part->data(), std::ssize(*part)) +=
          change.segment(first, std::ssize(*part));
      first += std::ssize(*part);
    }
  }
}

Options steered_by(Network network) {
  Options options;
  options.model = make_model(std::move(network));
  return options;
}

// Invariant: both running means have seen count_ gradients.
class Adam {
 public:
  explicit Adam(Eigen::Index size) : means_(Eigen::ArrayXd::Zero(size)), squares_(means_) {}

  Eigen::ArrayXf step(const Eigen::ArrayXd& gradient) {
    constexpr double kMeanMemory = 0.9;
    constexpr double kSquareMemory = 0.99;
    ++count_;
    const double correction =
        std::sqrt(1.0 - std::pow(kSquareMemory, count_)) / (1.0 - std::pow(kMeanMemory, count_));
    means_ = kMeanMemory * means_ + (1.0 - kMeanMemory) * gradient;
    squares_ = kSquareMemory * squares_ + (1.0 - kSquareMemory) * gradient.square();
    return (squares_ > 0.0).select(correction * means_ / squares_.sqrt(), 0.0).cast<float>();
  }

 private:
  Eigen::ArrayXd means_;
  Eigen::ArrayXd squares_;
  int count_ = 0;
};

struct Search {
  const InstanceSupply& supply;
  const TuningSettings& settings;
  std::uint64_t seed;
  const Team& team;
  int threads;

  // The first problems of the supply are held out.
  double validate(const Options& options) const {
    std::vector<double> logs(settings.validation_problems);
    share_out(logs.size(), team, threads,
              [&](std::size_t i) { logs[i] = log_steps(supply(i), options); });
    team.sum(logs);
    return std::exp(std::accumulate(logs.begin(), logs.end(), 0.0) /
                    static_cast<double>(logs.size()));
  }

  Eigen::ArrayXd estimate_gradient(const Network& network, std::uint64_t generation) const {
    const std::size_t pairs = settings.pairs;
    const std::size_t batch = settings.problems;
    std::vector<Instance> problems(std::min<std::size_t>(kBatches, pairs) * batch);
    const std::uint64_t first = settings.validation_problems + generation * problems.size();
    share_out(problems.size(), Team::alone(), threads,
              [&](std::size_t i) { problems[i] = supply(first + i); });

    const auto weights = static_cast<Eigen::Index>(weight_count(network));
    std::vector<Eigen::ArrayXf> changes(pairs, Eigen::ArrayXf::Zero(weights));
    share_out(pairs, Team::alone(), threads, [&](std::size_t pair) {
      Random random(seed, generation * pairs + pair);
      for (float& change : changes[pair])
        change = static_cast<float>(settings.noise * random.normal());
    });

    std::vector<double> differences(pairs);
    share_out(pairs, team, threads, [&](std::size_t pair) {
      for (const float sign : {1.0F, -1.0F}) {
        Network changed{network.field, network.layers, {}};
        shift(changed, sign * changes[pair]);
        const Options options = steered_by(std::move(changed));
        for (const Instance& instance :
             std::span(problems).subspan(pair % kBatches * batch, batch)) {
          differences[pair] += sign * log_steps(instance, options);
        }
      }
    });
    team.sum(differences);

    Eigen::ArrayXd gradient = Eigen::ArrayXd::Zero(weights);
    for (std::size_t pair = 0; pair < pairs; ++pair)
      gradient += differences[pair] * changes[pair].cast<double>();
    return gradient;
  }
};

}  // namespace

TunedNetwork tune(Network network, const InstanceSupply& supply, const TuningSettings& settings,
                  std::uint64_t seed, const Team& team, int threads,
                  const std::function<void(const TuningReport&)>& on_report) {
  const Search search{supply, settings, seed, team, threads};
  Options edge_rule;
  edge_rule.guide = Guide::edge;
  TuningReport report{0, search.validate(steered_by(network)), search.validate(edge_rule)};
  on_report(report);
  TunedNetwork tuned{network, report, report};

  Adam adam(static_cast<Eigen::Index>(weight_count(network)));
  const int report_every =
      std::max(settings.generations / kReports, std::min(settings.generations, 10));
  for (int generation = 0; generation < settings.generations;) {
    const double cooling =
        0.5 + 0.5 * std::cos(std::numbers::pi * generation / settings.generations);
    shift(network, static_cast<float>(-settings.learning_rate * cooling) *
                       adam.step(search.estimate_gradient(network, generation)));
    if (++generation % report_every != 0 && generation != settings.generations) continue;
    report.generation = generation;
    report.steps = search.validate(steered_by(network));
    on_report(report);
    if (report.steps < tuned.best.steps) {
      tuned.network = network;
      tuned.best = report;
    }
  }
  return tuned;
}

}  // namespace smm
