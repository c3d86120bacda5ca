#include "infer/learn/examples.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/simplex/family/majority_basis.hpp"
#include "infer/batch/family_solver.hpp"
#include "infer/learn/labeller.hpp"
#include "infer/learn/places.hpp"
#include "infer/learn/sampler.hpp"
#include "model/family/tensor_reader.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

constexpr std::size_t kFewestOptima = 10;
// New scenarios go beyond the extremes of the given ones, so the samples that find the core do too.
constexpr double kCoreReach = 1.4;
// The work is counted after each round of so many scenarios.
constexpr std::size_t kExampleRound = 64;
// So many show the usual basis, and so many which walls change, and by how much.
constexpr std::size_t kVotingExamples = 4 * kExampleRound;
constexpr std::size_t kSurveyedExamples = 10 * kExampleRound;
constexpr double kMostExampleBytes = 400e6;

// The given scenarios, and then samples without end.
struct Stream {
  ScenarioSource part(std::size_t first, std::size_t count, double reach = 1.0) const {
    return {count,
            [this, first, reach](std::size_t k, ScenarioRoom& room) {
              return first + k < given.count ? given.read(first + k, room)
                                             : sampler.draw(first + k, reach, room);
            },
            given.base_case};
  }

  const ScenarioSource& given;
  Sampler sampler;
};

struct Verdicts {
  std::size_t all = 0;
  std::size_t optimal = 0;
  std::size_t infeasible = 0;
  std::size_t unbounded = 0;
};

// As solve_many does it.
class CoreFinder {
 public:
  CoreFinder(const Problem& problem, Stream& stream, const Effort& effort)
      : stream_(stream), effort_(effort), solver_(problem.matrix, {}) {
    solver_.insist_on_core();
  }

  Verdicts solve_given(std::size_t most) {
    most_ = most;
    return solve_until(std::min(stream_.given.count, most));
  }

  // Samples that mostly have no optimum have broken a relation that the given scenarios keep.
  void solve_samples(const Verdicts& given) {
    const Verdicts first = solve_until(std::min(solved_ + kExampleRound, most_));
    if (2 * first.optimal * given.all < given.optimal * first.all)
      stream_.sampler = Sampler(stream_.given, effort_.seed(), true);
    solve_until(most_, kCoreReach);
  }

  void write(FamilyModel& model) const {
    const CentralBasis* const central = solver_.core_solver().central_basis();
    if (central == nullptr) return;
    for (int wall = 0; wall < central->rows + central->columns; ++wall) {
      const int padded = central->padded_wall(wall);
      model.centre.push_back(static_cast<std::int8_t>(central->rests[padded]));
      if (solver_.core_solver().wanted_walls()[padded] != 0) model.core.push_back(wall);
    }
  }

  bool is_stopped() const { return runner_.is_stopped(); }

 private:
  Verdicts solve_until(std::size_t end, double reach = 1.0) {
    Verdicts verdicts;
    while (solved_ < end && done_ < 1.0 && runner_.goes_on()) {
      std::vector<Status> status(std::min(end - solved_, std::max(kExampleRound, solved_ / 4)),
                                 Status::interrupted);
      solver_.solve(stream_.part(solved_, status.size(), reach),
                    {[&](const Answer& answer) { status[answer.scenario] = answer.result.status; }},
                    runner_);
      solved_ += status.size();
      done_ = std::max(static_cast<double>(solved_) / static_cast<double>(most_),
                       solver_.total_work() / effort_.work(kFindingCore));
      verdicts.all += status.size();
      verdicts.optimal += std::ranges::count(status, Status::optimal);
      verdicts.infeasible += std::ranges::count(status, Status::infeasible);
      verdicts.unbounded += std::ranges::count(status, Status::unbounded);
    }
    return verdicts;
  }

  Stream& stream_;
  const Effort& effort_;
  FamilySolver solver_;
  std::size_t most_ = 0;
  std::size_t solved_ = 0;
  double done_ = 0.0;
  TaskRunner runner_ = effort_.runner(kFindingCore, done_);
};

void find_core(const Problem& problem, Stream& stream, std::size_t most, const Effort& effort,
               Examples& examples) {
  CoreFinder finder(problem, stream, effort);
  const Verdicts given = finder.solve_given(most);
  if (given.optimal < kFewestOptima && given.all == stream.given.count && !finder.is_stopped()) {
    throw Error(fmt::format(
        "only {} of the first {} scenarios have an optimum, and learning needs at least {}; {} are "
        "infeasible and {} unbounded",
        given.optimal, given.all, kFewestOptima, given.infeasible, given.unbounded));
  }
  examples.infeasible = given.infeasible;
  examples.unbounded = given.unbounded;
  finder.solve_samples(given);
  finder.write(examples.untrained);
}

std::shared_ptr<const LearnedCore> core_on(const Problem& problem, const FamilyModel& model) {
  return LearnedCore::make(problem.matrix, std::make_shared<const PackedFamily>(model));
}

std::vector<ChangedWall> changes_of(const LearnedCore& learned, const Label& label) {
  std::vector<ChangedWall> changes;
  for (const Core::Axis* axis : {&learned.core->rows(), &learned.core->columns()}) {
    for (const int wall : axis->walls) {
      const std::int8_t side = label.sides[learned.core->number_of(wall)];
      if (side != learned.basis.rests[wall]) changes.push_back({wall, side});
    }
  }
  return changes;
}

void add_example(const LearnedCore& learned, const Label& label, Examples& examples) {
  learned.write_data(*learned.core, label.scenario, examples.data);
  for (const int input : learned.model().inputs) examples.inputs.push_back(examples.data[input]);
  for (const int wall : learned.walls) {
    // The padding is fixed at zero, and is as well on one side as on the other.
    examples.sides.push_back(wall < 0 ? std::int8_t{-1}
                                      : label.sides[learned.core->number_of(wall)]);
  }
}

void label_stream(const Problem& problem, const Stream& stream, std::size_t most,
                  const Effort& effort, Examples& examples) {
  double done = 0.0;
  TaskRunner runner = effort.runner(kLabelling, done);
  double work = 0.0;
  const auto label_until = [&](const LearnedCore& learned, std::size_t end, double share,
                               const auto& take) {
    Labeller labeller(learned, runner);
    for (std::size_t first = 0; first < end && done < share; first += kExampleRound) {
      work += labeller.label(stream.part(first, std::min(kExampleRound, end - first)), take);
      done = std::max(static_cast<double>(first) / static_cast<double>(most),
                      work / effort.work(kLabelling));
    }
  };
  FamilyModel& model = examples.untrained;
  std::shared_ptr<const LearnedCore> learned = core_on(problem, model);
  MajorityBasis majority(learned->basis);
  label_until(*learned, std::min(kVotingExamples, most), 0.1,
              [&](const Label& label) { majority.add(changes_of(*learned, label)); });
  const Basis centre = majority.find(learned->basis, *learned->core);
  std::ranges::copy(centre.rows, std::ranges::copy(centre.columns, model.centre.begin()).out);

  learned = core_on(problem, model);
  PlaceSurvey survey(*learned);
  label_until(*learned, std::min(kSurveyedExamples, most), 0.3,
              [&](const Label& label) { survey.add(label); });
  survey.write_places(model);
  if (model.walls.empty()) return;

  learned = core_on(problem, model);
  examples.data.resize(kDataParts * model.walls.size());
  const auto bytes = static_cast<double>(sizeof(float) * model.inputs.size() + model.walls.size());
  most = std::min(most, static_cast<std::size_t>(kMostExampleBytes / bytes) + 1);
  label_until(*learned, most, 1.0,
              [&](const Label& label) { add_example(*learned, label, examples); });
}

}  // namespace

Examples make_examples(const Problem& problem, const ScenarioSource& given, std::size_t most,
                       const Effort& effort) {
  Examples examples;
  FamilyModel& model = examples.untrained;
  model.shape = {problem.matrix.rows(), problem.matrix.columns()};
  if (model.shape.size() >= kLargestIndex) {
    throw Error(fmt::format("a family may have {} costs, sides and bounds, and this one has {}",
                            kLargestIndex, model.shape.size()));
  }
  examples.given = given.count;
  Stream stream{given, Sampler(given, effort.seed(), false)};
  if (!stream.sampler.has_variation())
    throw Error("all scenarios to train on are the same, so there is nothing to learn");
  model.gauge = stream.sampler.gauge();
  find_core(problem, stream, most, effort, examples);
  if (!model.centre.empty()) label_stream(problem, stream, most, effort, examples);
  return examples;
}

}  // namespace smm
