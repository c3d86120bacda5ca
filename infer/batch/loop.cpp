#include "infer/batch/loop.hpp"

#include <algorithm>

#include "infer/batch/price.hpp"
#include "infer/plan.hpp"

namespace smm {
namespace {

// The start of a chain may add this share to its work.
constexpr double kChainOverhead = 0.04;

Problem problem_of(const Scenario& scenario, Matrix matrix) {
  Problem problem;
  problem.sense = scenario.sense;
  problem.matrix = std::move(matrix);
  for (int k = 0; k < kVectorCount; ++k) {
    const std::span<const double> vector = scenario.*kScenarioVectors[k];
    (problem.*kVectors[k]).assign(vector.begin(), vector.end());
  }
  return problem;
}

}  // namespace

Loop::Loop(const Matrix& matrix, Snapshot snapshot) : snapshot_(std::move(snapshot)) {
  std::shared_ptr<const SharedMatrix>& shared = snapshot_.set_up.shared;
  if (shared && shared->is_same_as(matrix)) return;
  const Layout layout = make_layout(matrix, snapshot_.options, snapshot_.set_up);
  shared = std::make_shared<SharedMatrix>(matrix, layout.is_sparse);
}

Loop::Loop(const Loop& other)
    : snapshot_(other.standing()),
      starts_(other.starts_),
      first_(other.first_),
      total_work_(other.total_work_),
      most_basic_columns_(other.most_basic_columns_),
      first_basis_(other.first_basis_),
      has_changed_(other.has_changed_) {}

Snapshot Loop::standing() const {
  Snapshot snapshot = snapshot_;
  if (chain_.solver) snapshot.warm_start = snapshot_of(*chain_.solver).warm_start;
  return snapshot;
}

void Loop::note_basis(const Basis& basis) {
  if (first_basis_.columns.size() + first_basis_.rows.size() == 0) first_basis_ = basis;
  most_basic_columns_ = std::max(most_basic_columns_, std::ranges::count(basis.columns, 0));
  for (const auto part : {&Basis::columns, &Basis::rows}) {
    const std::span<const std::int8_t> now = basis.*part;
    const std::span<const std::int8_t> before = first_basis_.*part;
    (has_changed_.*part).resize(now.size());
    const std::span<std::int8_t> marks = has_changed_.*part;
    for (std::size_t k = 0; k < now.size(); ++k)
      marks[k] |= (now[k] ^ before[k]) & 1;  // Both sides are odd.
  }
}

Basis Loop::take_changed_walls() {
  first_basis_ = {};
  return std::exchange(has_changed_, {});
}

double Loop::work_of(const Result& result) const { return result.work + kSolvePrice.of(matrix()); }

std::size_t Loop::chain_length(bool has_starts) const {
  const double usual = usual_work();
  const double lost_basis = first_.count > 0 ? std::max(first_.value - usual, 0.0) : usual;
  const double start = kSetUpPrice.of(matrix()) + (has_starts ? 0.0 : lost_basis);
  return 1 + static_cast<std::size_t>(start /
                                      (kChainOverhead * std::max(usual, kSolvePrice.of(matrix()))));
}

Solver& Loop::load(const Scenario& scenario, const Snapshot& start, Chain& chain,
                   TaskRunner& runner) {
  if (chain.solver) {
    update_unchecked(*chain.solver, {scenario.cost, scenario.row_lower, scenario.row_upper,
                                     scenario.lower, scenario.upper});
  } else {
    chain.solver = make_solver(problem_of(scenario, start.set_up.shared->share()), start.options,
                               start.set_up, start.warm_start);
  }
  chain.solver->set_poll([&runner](const Steps&) { return runner.goes_on(); });
  return *chain.solver;
}

// The first chain goes on from the last of the call before. The others begin on its basis.
void Loop::solve(std::span<const Pending> scenarios, BatchCall& call, const CentralBasis* central) {
  struct Sample {
    double work = 0.0;
    std::optional<Start> start = {};  // If it is typical of that.
    bool is_first = false;
  };
  const std::size_t count =
      std::max<std::size_t>(scenarios.size() / chain_length(central != nullptr), 1);
  const std::optional<Snapshot> common = count > 1 ? std::optional(standing()) : std::nullopt;
  std::vector<Sample> samples(scenarios.size());
  Chain last;
  call.runner.run(count, [&](std::size_t k, int thread) {
    Stopwatch stopwatch;
    Chain own;
    Chain& chain = k == 0 ? chain_ : k + 1 == count ? last : own;
    ScenarioRoom room;
    const std::size_t end = (k + 1) * scenarios.size() / count;
    for (std::size_t s = k * scenarios.size() / count; s < end && call.runner.goes_on(); ++s) {
      const Pending& pending = scenarios[s];
      const bool is_new = k > 0 && !chain.solver;
      Solver& solver = load(call.source.read(pending.scenario, room), common ? *common : snapshot_,
                            chain, call.runner);
      const Start start = starts_.choose(s + 1 == scenarios.size());
      if (start == Start::plain) solver.set_start(start);
      if (central != nullptr && !pending.start.empty())
        solver.start_from_basis(central->after(pending.start));
      const Result& result = solver.solve();
      if (result.status == Status::interrupted) break;
      if (k == 0 && result.status == Status::optimal) note_basis(result.basis);
      const bool follows =
          std::exchange(chain.next, (pending.scenario + 1) % call.source.count) == pending.scenario;
      samples[s] = {.work = work_of(result), .is_first = is_new && pending.misses == 0};
      if (follows && pending.misses == 0) samples[s].start = start;
      const bool has_activities = call.sink.wants_activities;
      call.finish(pending, result, has_activities ? solver.activities() : std::vector<double>());
    }
    stopwatch.add_to(call.seconds[thread].looping);
  });
  if (last.solver) chain_ = std::move(last);
  for (const auto& [work, start, is_first] : samples) {
    if (total_work_ == 0.0) starts_.expect_of_plain(work);
    total_work_ += work;
    if (start) starts_.note(*start, work);
    if (is_first) first_.add(work);
  }
}

std::optional<Basis> Loop::find_basis(const Scenario& scenario, BatchCall& call) {
  Stopwatch stopwatch;
  const Result& result = load(scenario, snapshot_, chain_, call.runner).solve();
  chain_.next.reset();
  note_basis(result.basis);
  total_work_ += work_of(result);
  stopwatch.add_to(call.seconds.front().looping);
  return call.runner.is_stopped() ? std::nullopt : std::optional(result.basis);
}

}  // namespace smm
