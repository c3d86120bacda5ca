#include "cli/evaluation/tuning.hpp"

#include <fmt/core.h>

#include <Eigen/Core>
#include <algorithm>
#include <cassert>
#include <chrono>
#include <cmath>
#include <filesystem>
#include <numbers>
#include <numeric>
#include <optional>
#include <utility>

#include "cli/evaluation/tuning_checkpoint.hpp"
#include "core/io/atomic_file.hpp"
#include "core/support/random.hpp"
#include "core/surface/image/field_text.hpp"
#include "model/adam.hpp"
#include "model/flat_weights.hpp"
#include "ranks/agreement.hpp"
#include "ranks/share_out.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// The pairs of a generation share this many batches of problems: drawing one costs about a solve.
constexpr int kBatches = 8;
constexpr int kReports = 40;
// What a kill can cost; more often, the disk would slow down a small search.
constexpr std::chrono::seconds kCheckpointInterval{1};
// In steps: the price of each step that the network needed help with.
constexpr double kFallbackPrice = 2.0;
// A solve without a verdict counts as this many times its steps.
constexpr double kFailurePrice = 4.0;

double log_cost(const Instance& instance, const Options& options) {
  const Result result = solve_over_faces(instance, options);
  const double steps = static_cast<double>(result.steps.total) +
                       kFallbackPrice * static_cast<double>(result.steps.fallback);
  return std::log(std::max(steps, 1.0) * (is_verdict(result.status) ? 1.0 : kFailurePrice));
}

void shift(std::vector<Layer>& layers, const Eigen::ArrayXf& change) {
  std::vector<float> weights = flat_weights(layers);
  Eigen::ArrayXf::Map(weights.data(), std::ssize(weights)) += change;
  set_flat_weights(layers, weights);
}

// One step of Adam, which ends a generation.
void descend(TuningState& state, const Eigen::ArrayXd& gradient, double learning_rate) {
  assert(state.gradient_means.size() == gradient.size());
  const AdamStep step{.number = ++state.generation, .square_decay = 0.99};
  Eigen::ArrayXf change(gradient.size());
  for (Eigen::Index w = 0; w < gradient.size(); ++w) {
    change[w] =
        static_cast<float>(-learning_rate * step.descent(gradient[w], state.gradient_means[w],
                                                         state.gradient_squares[w]));
  }
  shift(state.layers, change);
}

struct Search {
  const Network& network;
  const InstanceSupply& supply;
  const TuningSettings& settings;
  std::uint64_t seed;
  const Communicator& world;
  int threads;
  const StopRequest& should_stop;
  const std::function<void(const TuningReport&)>& on_report;

  // Without further parts: a start of their own would leave the network little to steer.
  Options steered_by(std::vector<Layer> layers) const {
    Options options;
    options.model = make_model({network.field, std::move(layers), {}});
    return options;
  }

  // Once it should stop, work is left out, and so no result of it may be used.
  void share(std::size_t count, const Communicator& among,
             const std::function<void(std::size_t)>& work) const {
    share_out(count, among, threads, [&](std::size_t i) {
      if (!should_stop()) work(i);
    });
  }

  void add_up(std::span<double> shares) const {
    if (is_stopping(world, should_stop)) throw Stopped();
    world.sum(shares);
  }

  // The first problems of the supply are held out.
  double validate(const Options& options) const {
    std::vector<double> logs(settings.validation_problems);
    share(logs.size(), world, [&](std::size_t i) { logs[i] = log_cost(supply(i), options); });
    add_up(logs);
    return std::exp(std::accumulate(logs.begin(), logs.end(), 0.0) /
                    static_cast<double>(logs.size()));
  }

  Eigen::ArrayXd estimate_gradient(const std::vector<Layer>& layers,
                                   std::uint64_t generation) const {
    const std::size_t pairs = settings.pairs;
    const std::size_t batch = settings.problems;
    std::vector<Instance> problems(std::min<std::size_t>(kBatches, pairs) * batch);
    const std::uint64_t first = settings.validation_problems + generation * problems.size();
    share(problems.size(), Communicator::alone(),
          [&](std::size_t i) { problems[i] = supply(first + i); });

    const auto weights = static_cast<Eigen::Index>(weight_count(layers));
    std::vector<Eigen::ArrayXf> changes(pairs, Eigen::ArrayXf::Zero(weights));
    share(pairs, Communicator::alone(), [&](std::size_t pair) {
      Random random(seed, generation * pairs + pair);
      for (float& change : changes[pair])
        change = static_cast<float>(settings.noise * random.normal());
    });

    std::vector<double> differences(pairs);
    share(pairs, world, [&](std::size_t pair) {
      for (const float sign : {1.0F, -1.0F}) {
        std::vector<Layer> changed = layers;
        shift(changed, sign * changes[pair]);
        const Options options = steered_by(std::move(changed));
        for (const Instance& instance :
             std::span(problems).subspan(pair % kBatches * batch, batch)) {
          if (should_stop()) return;
          differences[pair] += sign * log_cost(instance, options);
        }
      }
    });
    add_up(differences);

    Eigen::ArrayXd gradient = Eigen::ArrayXd::Zero(weights);
    for (std::size_t pair = 0; pair < pairs; ++pair)
      gradient += differences[pair] * changes[pair].cast<double>();
    return gradient;
  }

  TuningState begin(const std::vector<Layer>& layers) const {
    Options edge_rule;
    edge_rule.guide = Guide::edge;
    const TuningReport report{0, validate(steered_by(layers)), validate(edge_rule)};
    const Eigen::ArrayXd zeros =
        Eigen::ArrayXd::Zero(static_cast<Eigen::Index>(weight_count(layers)));
    on_report(report);
    return {0, layers, zeros, zeros, {layers, report, report}};
  }

  // It takes a copy, so that a stop within the generation leaves the state before it.
  TuningState next_generation(TuningState state) const {
    const double cooling =
        0.5 + 0.5 * std::cos(std::numbers::pi * state.generation / settings.generations);
    descend(state, estimate_gradient(state.layers, state.generation),
            settings.learning_rate * cooling);
    const int report_every =
        std::max(settings.generations / kReports, std::min(settings.generations, 10));
    if (state.generation % report_every != 0 && state.generation != settings.generations)
      return state;
    const TuningReport report{state.generation, validate(steered_by(state.layers)),
                              state.tuned.first.edge_rule_cost};
    on_report(report);
    if (report.cost < state.tuned.best.cost) {
      state.tuned.layers = state.layers;
      state.tuned.best = report;
    }
    return state;
  }
};

std::string fingerprint_of(const Network& network, const TuningSettings& settings,
                           std::uint64_t seed, const std::string& problems) {
  Fingerprint fingerprint;
  fingerprint.add<float>(flat_weights(network.layers));
  fingerprint.add<int>(hidden_sizes(network));
  fingerprint.add_text(field_text(network.field));
  fingerprint.add_text(problems);
  fingerprint.add_number(seed);
  for (const int count :
       {settings.generations, settings.pairs, settings.problems, settings.validation_problems})
    fingerprint.add_number(count);
  fingerprint.add_number(settings.noise);
  fingerprint.add_number(settings.learning_rate);
  return fingerprint.text();
}

std::optional<TuningState> resume(const Resumption& resumption, const std::string& run,
                                  const std::vector<Layer>& start, const Communicator& world) {
  std::optional<TuningState> state;
  std::string fault;
  try {
    if (std::error_code absent; std::filesystem::exists(resumption.checkpoint, absent))
      state = read_checkpoint(resumption.checkpoint, run, start);
  } catch (const Error& error) {
    fault = error.what();
  }
  Fingerprint place;
  place.add_number(state ? state->generation : -1);
  if (!all_agree(world, place)) {
    throw Error(fmt::format("{}: the ranks see different checkpoints here", resumption.checkpoint));
  }
  if (!fault.empty() && world.is_leader())
    resumption.on_warning(set_aside(resumption.checkpoint, fault));
  if (state) resumption.on_resume(state->generation);
  return state;
}

}  // namespace

TunedNetwork tune(const Network& network, const InstanceSupply& supply,
                  const TuningSettings& settings, std::uint64_t seed, const Communicator& world,
                  int threads, const std::function<void(const TuningReport&)>& on_report,
                  const Resumption& resumption) {
  const Search search{network,  supply, settings, seed, world, threads, resumption.should_stop,
                      on_report};
  const std::string run = fingerprint_of(network, settings, seed, resumption.problems);
  const std::vector<Layer>& start = network.layers;
  std::optional<TuningState> resumed = resume(resumption, run, start, world);
  TuningState state = resumed ? std::move(*resumed) : search.begin(start);

  using Clock = std::chrono::steady_clock;
  Clock::time_point next_save;
  const auto save = [&] {
    if (world.is_leader() && !resumption.checkpoint.empty())
      write_checkpoint(resumption.checkpoint, state, run);
    next_save = Clock::now() + kCheckpointInterval;
  };
  try {
    while (state.generation < settings.generations) {
      state = search.next_generation(state);
      if (Clock::now() >= next_save || state.generation == settings.generations) save();
    }
  } catch (const Stopped&) {
    save();
    throw;
  }
  return state.tuned;
}

}  // namespace smm
