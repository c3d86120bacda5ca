#include "infer/batch/core_solver.hpp"

#include <algorithm>

namespace smm {
namespace {

// The first scenarios go far astray on a core that lacks most of its walls, and bring in many that
// no optimum needs. So after this many, the core keeps only those that these have come near.
constexpr std::size_t kSurveyed = 48;
// Rounds begin small, since what one scenario misses many would, and grow with those solved.
constexpr std::size_t kSmallestRound = 2 * kPadding;
constexpr std::size_t kLargestRound = 4096;
// A model's core misses little, so its rounds begin as if so many had been solved.
constexpr std::size_t kSolvedByModel = 256;
// A GPU needs large rounds, and each costs a turn of the CPU at what it has left.
constexpr std::size_t kOffloadedPerSolved = 2;
constexpr std::size_t kLargestOffload = std::size_t{1} << 17U;
// The walks that are remembered, and the fewest that show which start is better.
constexpr double kRememberedWalks = 256.0;
constexpr double kTellingWalks = 4.0;
// So many show whether a new centre is better than the former.
constexpr int kJudgingOptima = 64;
// The groups in which one walk follows another. Beyond that, their product form is too long.
constexpr std::size_t kLongestChain = 4;
// Cycles, for each entry and each wall, of putting a core together.
constexpr double kAssemblyWork = 60.0;
// Likewise of the matrix, for a centre and the memory of the lanes, beside the factorisation.
constexpr double kCentringWork = 200.0;
// A walk counts as far longer beyond so many times the usual.
constexpr double kLongWalk = 1.5;

std::size_t groups_of(std::size_t count) { return (count + kPadding - 1) / kPadding; }

template <typename T>
std::span<const T> group_at(std::span<const T> all, std::size_t k) {
  return all.subspan(k * kPadding, std::min<std::size_t>(kPadding, all.size() - k * kPadding));
}

template <typename T>
void append(std::vector<T>& to, std::vector<T> more) {
  to.insert(to.end(), std::move_iterator(more.begin()), std::move_iterator(more.end()));
}

void remember(const Walks& recent, Walks& known) {
  const double kept = std::min(1.0, kRememberedWalks / (known.count + recent.count));
  known = {kept * known.work, kept * known.count, kept * known.steps};
  known.add(recent);
}

}  // namespace

// Each thread makes its own, and so has its memory near.
CoreSolver::Worker& CoreSolver::worker(int thread) {
  if (!workers_[thread]) workers_[thread] = std::make_unique<Worker>(matrix_, tolerance_);
  return *workers_[thread];
}

void CoreSolver::begin_on(Centre centre, std::shared_ptr<const Core> core,
                          const Scenario& typical) {
  workers_.resize(std::max<std::size_t>(workers_.size(), 1));
  centre.slacks = worker(0).solver.find_slacks(centre.basis, typical);
  const std::vector<char> none(centre.basis.walls());
  known_ = {std::make_shared<Centre>(std::move(centre)), std::move(core), none, none};
  known_.majority = MajorityBasis(known_.centre->basis);
}

void CoreSolver::adopt(const std::shared_ptr<const LearnedCore>& learned, bool predicts,
                       const Scenario& typical, BatchCall& call) {
  Stopwatch stopwatch;
  begin_on({learned->basis, MatrixLines(matrix_), {}, predicts ? learned : nullptr}, learned->core,
           typical);
  for (const int wall : learned->model().core)
    known_.is_wanted[learned->basis.padded_wall(wall)] = 1;
  known_.solved = kSolvedByModel;
  known_.is_settled = true;
  known_.price = kLargestRound * double{learned->model().usual_work} + centring_work();
  stopwatch.add_to(call.seconds.front().building);
}

double CoreSolver::centre_on(const Basis& basis, const Scenario& typical, double work,
                             const Basis& has_changed, BatchCall& call) {
  Stopwatch stopwatch;
  Budget budget = call.runner.budget();
  std::optional<CentralBasis> central = CentralBasis::factorise(matrix_, basis, budget);
  if (!central) return work;
  auto core = std::make_shared<Core>(Core(*central, {}, {}));
  begin_on({std::move(*central), MatrixLines(matrix_)}, std::move(core), typical);
  std::ranges::copy(has_changed.columns, known_.is_wanted.begin());
  std::ranges::copy(has_changed.rows, known_.is_wanted.begin() + known_.centre->basis.first_row());
  known_.is_core_outdated = true;
  stopwatch.add_to(call.seconds.front().building);
  known_.factorising_work = budget.work() + centring_work();
  return known_.price = work + known_.factorising_work;
}

bool CoreSolver::prefers_to_move() const {
  if (known_.former) return known_.majority.optima() >= kJudgingOptima;
  return known_.majority.saving() * known_.voted_work >
         known_.factorising_work + known_.reading_work;
}

double CoreSolver::move_centre(const Scenario& typical, BatchCall& call) {
  const auto old = std::make_shared<const Knowledge>(known_);
  double work = 0.0;
  if (old->former) {
    known_ = *old->former;
    known_.is_core_outdated = known_.is_settled = true;
    known_.voted_work = 0.0;
  } else {
    work = centre_on(old->majority.find(old->centre->basis, *old->core), typical, 0.0, {}, call);
    if (call.runner.is_stopped()) return work;
    known_.from_centre = old->from_centre;
    known_.from_neighbour = old->from_neighbour;
    known_.price = old->price;
    known_.former = old;
  }
  known_.is_wanted = old->is_wanted;
  known_.solved = old->solved;
  return work;
}

double CoreSolver::centring_work() const {
  return kCentringWork *
         (static_cast<double>(matrix_.values().size()) + matrix_.rows() + matrix_.columns());
}

double CoreSolver::least_work(std::size_t scenarios) const {
  const double entries =
      known_.centre ? static_cast<double>(known_.centre->lines.rows.values().size()) : nonzeros_;
  const double solve_work = known_.centre ? known_.centre->basis.solve.work() : 0.0;
  return static_cast<double>(groups_of(scenarios)) *
         GroupSolver::work_of_passes(matrix_, entries, solve_work);
}

// The new rows are read at the old columns, and the new columns at all rows. Returns the work.
double CoreSolver::rebuild_core(BatchCall& call) {
  Stopwatch stopwatch;
  const CentralBasis& central = known_.centre->basis;
  std::vector<int> walls;
  std::vector<int> all_rows;
  std::vector<int> new_rows;
  std::vector<int> new_columns;
  for (int wall = 0; wall < central.walls(); ++wall) {
    if (known_.is_wanted[wall] == 0) continue;
    walls.push_back(wall);
    if (central.is_basic(wall)) all_rows.push_back(wall);
    if (core()->number_of(wall) < 0)
      (central.is_basic(wall) ? new_rows : new_columns).push_back(wall);
  }
  const Substitution row_sums = central.sum_rows(all_rows);
  stopwatch.add_to(call.seconds.front().building);

  const std::size_t row_groups = groups_of(new_rows.size());
  std::vector<std::vector<Core::Entry>> parts(row_groups + groups_of(new_columns.size()));
  call.runner.run(parts.size(), [&](std::size_t k, int thread) {
    Stopwatch own;
    TableauReader& reader = worker(thread).reader;
    if (k < row_groups) {
      reader.read_rows(central, group_at<int>(new_rows, k), core()->columns().walls, parts[k]);
    } else {
      reader.read_columns(central, group_at<int>(new_columns, k - row_groups), all_rows, row_sums,
                          parts[k]);
    }
    own.add_to(call.seconds[thread].building);
  });
  if (call.runner.is_stopped()) return 0.0;

  stopwatch = {};
  std::vector<Core::Entry> entries;
  core()->append_entries(entries);
  for (std::vector<Core::Entry>& part : parts) append(entries, std::move(part));
  known_.core = std::make_shared<Core>(central, walls, entries);
  known_.is_core_outdated = false;
  stopwatch.add_to(call.seconds.front().building);
  const double group_work = central.solve.work() + row_sums.work() + 4.0 * central.walls();
  const double assembly = kAssemblyWork * static_cast<double>(entries.size() + walls.size());
  known_.reading_work = group_work * static_cast<double>(groups_of(walls.size())) + assembly;
  return group_work * static_cast<double>(parts.size()) + assembly;
}

std::size_t CoreSolver::round_size() const {
  return groups_of(std::clamp(known_.solved / 2, kSmallestRound, kLargestRound)) * kPadding;
}

// Where a neighbour's basis is the worse start, one walk of each round still tries it.
CoreOutcome CoreSolver::solve_round(std::span<const Pending> scenarios, BatchCall& call) {
  workers_.resize(std::max<std::size_t>(workers_.size(), call.runner.threads()));
  CoreOutcome round;
  if (known_.is_core_outdated) round.work = rebuild_core(call);
  const bool is_surveyed = known_.solved < kSurveyed;
  const bool chains = known_.from_neighbour.count >= kTellingWalks &&
                      known_.from_neighbour.mean() < known_.from_centre.mean();
  const bool votes = !is_surveyed && !known_.is_settled;
  round.work += least_work(scenarios.size());
  std::vector<CoreOutcome> groups(groups_of(scenarios.size()));
  const std::size_t length =
      chains ? std::clamp<std::size_t>(groups.size() / kLongestChain, 1, kLongestChain) : 1;
  call.runner.run((groups.size() + length - 1) / length, [&](std::size_t task, int thread) {
    for (std::size_t k = task * length; k < std::min((task + 1) * length, groups.size()); ++k) {
      const bool tries = k + 1 == groups.size() && known_.from_centre.count > 0;
      const Group group{.scenarios = group_at(scenarios, k),
                        .first_chained = k == task * length ? 1 : 0,
                        .end_chained = chains ? kPadding : 2 * static_cast<int>(tries),
                        .most_chained_work = 2.0 * known_.from_centre.mean(),
                        .is_surveyed = is_surveyed,
                        .votes = votes};
      groups[k] =
          worker(thread).solver.solve(*known_.centre, *core(), group, call, call.seconds[thread]);
    }
  });
  if (call.runner.is_stopped()) return {};
  for (CoreOutcome& group : groups) {
    append(round.missed, std::move(group.missed));
    append(round.missed_walls, std::move(group.missed_walls));
    append(round.unproven, std::move(group.unproven));
    append(round.surveyed_walls, std::move(group.surveyed_walls));
    append(round.optima, std::move(group.optima));
    round.work += group.work;
    round.from_centre.add(group.from_centre);
    round.from_neighbour.add(group.from_neighbour);
  }
  learn_from(round, scenarios.size() - round.missed.size() - round.unproven.size());
  return round;
}

bool CoreSolver::can_offload() const { return known_.from_centre.count >= kSurveyed; }

// The GPU counts no work, so its steps are priced as the CPU's have been.
std::optional<OffloadOutcome> CoreSolver::offload_round(const Offload& offload, std::size_t first,
                                                        std::size_t most, BatchCall& call) {
  workers_.resize(std::max<std::size_t>(workers_.size(), call.runner.threads()));
  if (known_.is_core_outdated) rebuild_core(call);
  const Walks& usual = known_.from_centre;
  const std::size_t count = std::min({most, kOffloadedPerSolved * known_.solved, kLargestOffload});
  std::optional<OffloadOutcome> outcome =
      offload({known_.centre, known_.core, usual.steps / usual.count, first, count}, call);
  if (!outcome || call.runner.is_stopped()) return outcome;
  CoreOutcome round;
  round.from_centre = {0.0, static_cast<double>(count), outcome->steps};
  round.from_centre.work = usual.work * (round.from_centre.steps + round.from_centre.count) /
                           (usual.steps + usual.count);
  learn_from(round, outcome->solved);
  return outcome;
}

void CoreSolver::learn_from(const CoreOutcome& round, std::size_t solved) {
  for (const int wall : round.surveyed_walls) known_.is_surveyed[wall] = 1;
  const bool ends_survey = known_.solved < kSurveyed && known_.solved + solved >= kSurveyed;
  if (ends_survey) known_.is_wanted = known_.is_surveyed;
  for (const int wall : round.missed_walls) known_.is_wanted[wall] = 1;
  for (const Pending& pending : round.missed) {
    for (const ChangedWall& changed : pending.start) known_.is_wanted[changed.wall] = 1;
  }
  known_.is_core_outdated = ends_survey || !round.missed.empty();
  for (const std::vector<ChangedWall>& optimum : round.optima) known_.majority.add(optimum);
  if (!round.optima.empty()) known_.voted_work += round.from_centre.work;
  if (known_.solved < kSurveyed) {
    known_.price += round.work;
  } else {
    remember(round.from_centre, known_.from_centre);
    remember(round.from_neighbour, known_.from_neighbour);
  }
  if (known_.from_centre.count >= kSurveyed) {
    known_.least_walk = std::min(known_.least_walk, known_.from_centre.mean());
    known_.regret = std::max(0.0, known_.regret + round.from_centre.work -
                                      kLongWalk * known_.least_walk * round.from_centre.count);
  }
  if (known_.former && known_.majority.optima() >= kJudgingOptima &&
      known_.from_centre.mean() < known_.former->from_centre.mean())
    known_.former.reset();
  known_.solved += solved;
}

}  // namespace smm
