#include "infer/batch/family_solver.hpp"

#include <algorithm>
#include <cmath>

#include "infer/batch/price.hpp"
#include "infer/plan.hpp"

namespace smm {
namespace {

// A scenario that misses walls so often goes to the loop.
constexpr int kMostMisses = 12;
// The loop's work is measured by so many solves at a time.
constexpr std::size_t kMeasuringSolves = 2;
constexpr double kWorkPerMeasurement = 4.0;
// So many chains keep that many threads at work.
constexpr std::size_t kMostChains = 64;

Snapshot for_any_thread(const Matrix& matrix, Snapshot snapshot) {
  Options& options = snapshot.options;
  options.on_step = {};
  options.on_poll = {};
  options.threads = 1;
  options.log = false;
  // The loop is what a model's core must beat. A prediction for the dense simplex is its own to
  // use.
  const Layout layout = make_layout(matrix, options, snapshot.set_up);
  if (family_for(options) && layout.has_core == layout.has_prediction) {
    options.model = {};
    snapshot.set_up.learned.reset();
  }
  return snapshot;
}

std::shared_ptr<const LearnedCore> learned_core_of(const Matrix& matrix, const Snapshot& snapshot) {
  if (snapshot.set_up.learned) return snapshot.set_up.learned;
  if (!snapshot.set_up.is_edited) require_family_fits(matrix, snapshot.options);
  if (!make_layout(matrix, snapshot.options, snapshot.set_up).has_prediction) return nullptr;
  return LearnedCore::make(matrix, family_for(snapshot.options));
}

// Scenarios that only drift are better served by a centre and a core of their own.
bool has_jumps(const ScenarioSource& source, const FamilyModel& model) {
  constexpr std::size_t kGaugedScenarios = 5;
  const std::size_t count = std::min(source.count, kGaugedScenarios);
  if (count < 2) return false;
  std::vector<double> readings(model.gauge.entries.size());
  ScenarioRoom room;
  double drift = 0.0;
  model.gauge.advance(readings, source.read(0, room));
  for (std::size_t k = 1; k < count; ++k)
    drift += model.gauge.advance(readings, source.read(k, room));
  return drift >= std::sqrt(model.least_drift) * static_cast<double>(count - 1);
}

// The core has only a simplex, and no limits for a single scenario.
bool allows_core(const Matrix& matrix, const Options& options) {
  return make_layout(matrix, options).has_simplex && options.time_limit == kInfinity &&
         !options.step_limit;
}

// The exchanges between two bases.
std::ptrdiff_t distance_between(const Basis& one, const Basis& other) {
  std::ptrdiff_t count = 0;
  for (const auto part : {&Basis::columns, &Basis::rows}) {
    for (std::size_t k = 0; k < (other.*part).size(); ++k)
      count += (other.*part)[k] == 0 && (one.*part)[k] != 0 ? 1 : 0;
  }
  return count;
}

Basis slack_basis(const Scenario& scenario) {
  Basis basis{{}, std::vector<std::int8_t>(scenario.row_lower.size())};
  for (const double cost : scenario.cost)
    basis.columns.push_back((scenario.sense == Sense::minimize ? -cost : cost) > 0.0 ? 1 : -1);
  return basis;
}

BatchReport::Seconds sum_of(std::span<const BatchReport::Seconds> parts) {
  using Seconds = BatchReport::Seconds;
  Seconds sum;
  for (const Seconds& part : parts) {
    for (const auto stage : {&Seconds::looping, &Seconds::building, &Seconds::reducing,
                             &Seconds::stepping, &Seconds::lifting, &Seconds::checking,
                             &Seconds::writing, &Seconds::copying, &Seconds::waiting})
      sum.*stage += part.*stage;
  }
  return sum;
}

}  // namespace

// The scenarios without an answer: those that have missed walls, and then those not yet begun.
class FamilySolver::Queue {
 public:
  explicit Queue(std::size_t count) : end_(count) {}

  /// All that have missed, and others up to that count.
  std::vector<Pending> take(std::size_t count) {
    return take_new(count, std::exchange(missed_, {}));
  }
  std::vector<Pending> take_new(std::size_t count, std::vector<Pending> taken = {}) {
    for (; taken.size() < count && next_ < end_; ++next_) taken.push_back({next_});
    return taken;
  }
  void skip_new(std::size_t count) { next_ += count; }
  void put_back(Pending pending) { missed_.push_back(std::move(pending)); }
  /// They are changes to the central basis.
  void forget_starts() {
    for (Pending& pending : missed_) pending.start.clear();
  }

  Scenario typical(const ScenarioSource& source, ScenarioRoom& room) const {
    return source.typical(has_new() ? next_ : 0, room);
  }
  std::size_t size() const { return end_ - next_ + missed_.size(); }
  std::size_t first_new() const { return next_; }
  bool has_missed() const { return !missed_.empty(); }
  bool has_new() const { return next_ < end_; }
  double progress_of_missed() const {
    double sum = 0.0;
    for (const Pending& pending : missed_) sum += 1.0 * pending.misses / kMostMisses;
    return sum;
  }

 private:
  std::size_t end_;
  std::size_t next_ = 0;
  std::vector<Pending> missed_;
};

FamilySolver::FamilySolver(const Matrix& matrix, Snapshot snapshot)
    : learned_(learned_core_of(matrix, snapshot)),
      loop_(matrix, for_any_thread(matrix, std::move(snapshot))),
      core_solver_(loop_.matrix(), loop_.options().tolerance),
      allows_core_(allows_core(matrix, loop_.options())) {}

BatchReport FamilySolver::solve(const ScenarioSource& source, const AnswerSink& sink,
                                TaskRunner& runner, Offload offload) {
  BatchCall call{source, sink, runner};
  if (!allows_core_) offload = {};
  BatchReport report;
  ledger_.note_call(source.count);
  if (learned_ && allows_core_ && has_jumps(source, learned_->model())) adopt_model(!offload, call);
  bool may_centre = !insists_ || core_solver_.core() == nullptr;
  for (Queue queue(source.count); queue.size() > 0 && runner.goes_on();) {
    const bool insists = offload || insists_;
    if (queue.has_new() && (insists ? loop_.measured() < kMeasuringSolves : needs_measuring())) {
      loop_.solve(queue.take_new(kMeasuringSolves + 1), call);
      unmeasured_work_ = 0.0;
    } else if (!insists && !prefers_core(queue)) {
      solve_in_loop(queue, call);
    } else if (may_centre && core_solver_.needs_centre()) {
      find_centre(queue, call);
      may_centre = !insists_ && !source.base_case;  // That would be the same again.
    } else if (core_solver_.prefers_to_move()) {
      move_centre(queue, call);
    } else if (!offload || !core_solver_.can_offload()) {
      solve_on_core(queue.take(core_solver_.round_size()), queue, call, report);
    } else if (queue.has_missed()) {
      solve_on_core(queue.take(0), queue, call, report);
    } else if (!solve_on_gpu(offload, queue, call, report)) {
      offload = {};
    }
  }
  if (const Core* const core = core_solver_.core()) {
    report.core_rows = static_cast<int>(core->rows().walls.size());
    report.core_columns = static_cast<int>(core->columns().walls.size());
  }
  report.seconds = sum_of(call.seconds);
  return report;
}

// The loop need not be measured, which would begin with a cold solve.
void FamilySolver::adopt_model(bool predicts, BatchCall& call) {
  const FamilyModel& model = learned_->model();
  const double loop_work = family_for(loop_.options()) ? model.usual_work : model.loop_work;
  if (loop_work > 0.0) loop_.expect(loop_work + kSolvePrice.of(loop_.matrix()), kMeasuringSolves);
  ScenarioRoom room;
  core_solver_.adopt(std::exchange(learned_, {}), predicts, call.source.typical(0, room), call);
  ledger_ = {};
  ledger_.note_call(call.source.count);
}

// A few solves may have been hard ones, and the family may change. The more have been seen, and the
// further the core seems ahead, the longer that can wait.
bool FamilySolver::needs_measuring() const {
  const double work = loop_.usual_work();
  const auto seen = static_cast<double>(std::min(loop_.measured(), RecentMean::kRemembered));
  return seen < kMeasuringSolves ||
         unmeasured_work_ > kWorkPerMeasurement * seen * ledger_.lead_over(work) * work;
}

bool FamilySolver::prefers_core(const Queue& queue) {
  if (!allows_core_) return false;
  const double loop_work = loop_.usual_work();
  const std::size_t count = std::min(queue.size(), core_solver_.round_size());
  const double centring =
      core_solver_.core() == nullptr ? loop_work + core_solver_.centring_work() : 0.0;
  const bool can_win = core_solver_.least_work(count) < loop_work * static_cast<double>(count);
  return (can_win || !queue.has_new()) &&
         ledger_.allows(centring, loop_work, queue.progress_of_missed());
}

// Rounds double, so that the core soon gets another chance.
void FamilySolver::solve_in_loop(Queue& queue, BatchCall& call) {
  loop_.solve(queue.take(std::min(loop_.measured(), kMostChains * loop_.chain_length())), call);
  unmeasured_work_ = 0.0;
}

void FamilySolver::find_centre(const Queue& queue, BatchCall& call) {
  ScenarioRoom room;
  const Scenario typical = queue.typical(call.source, room);
  const double before = loop_.total_work();
  const std::ptrdiff_t from_slacks = loop_.most_basic_columns();
  std::optional<Basis> basis = loop_.find_basis(typical, call);
  if (!basis) return;
  // The typical optimum can be further from the real ones than the slack basis is. In control, the
  // mean state is at rest, where every row is tight.
  if (distance_between(*basis, loop_.first_basis()) > from_slacks) basis = slack_basis(typical);
  const double solving = std::min(loop_.total_work() - before, loop_.usual_work());
  ledger_.note_core(
      core_solver_.centre_on(*basis, typical, solving, loop_.take_changed_walls(), call), 0);
}

void FamilySolver::move_centre(Queue& queue, BatchCall& call) {
  ScenarioRoom room;
  ledger_.note_core(core_solver_.move_centre(queue.typical(call.source, room), call), 0);
  queue.forget_starts();
}

void FamilySolver::solve_on_core(std::span<const Pending> round, Queue& queue, BatchCall& call,
                                 BatchReport& report) {
  CoreOutcome outcome = core_solver_.solve_round(round, call);
  if (call.runner.is_stopped()) return;
  const std::size_t solved = round.size() - outcome.missed.size() - outcome.unproven.size();
  report.on_core += solved;
  report.misses += outcome.missed.size();
  for (Pending& pending : outcome.missed) {
    if (pending.misses < kMostMisses) {
      queue.put_back(std::move(pending));
    } else {
      outcome.unproven.push_back(std::move(pending));
    }
  }
  const double before = loop_.total_work();
  if (!outcome.unproven.empty()) loop_.solve(outcome.unproven, call, core_solver_.central_basis());
  // One that is hard for the core would have been hard for the loop too.
  const double finishing =
      std::min(loop_.total_work() - before,
               loop_.usual_work() * static_cast<double>(outcome.unproven.size()));
  ledger_.note_core(outcome.work + finishing, solved + outcome.unproven.size());
  unmeasured_work_ += outcome.work;
  core_work_ += outcome.work;
}

bool FamilySolver::solve_on_gpu(const Offload& offload, Queue& queue, BatchCall& call,
                                BatchReport& report) {
  auto round = core_solver_.offload_round(offload, queue.first_new(), queue.size(), call);
  if (!round) return false;
  queue.skip_new(round->count);
  report.on_gpu += round->solved;
  report.on_core += round->solved;
  for (Pending& pending : round->left) queue.put_back(std::move(pending));
  return true;
}

}  // namespace smm
