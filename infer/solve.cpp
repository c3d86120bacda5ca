// One solve: plan, presolve, start, walk, check.
#include <algorithm>
#include <utility>

#include "infer/solver_state.hpp"

namespace smm {
namespace {

// Only rounding keeps an engine going for this many times a guide's patience.
constexpr std::int64_t kEnginePatience = 4;

std::int64_t steps_per_attempt(const Matrix& matrix) {
  return kEnginePatience * patience_for(matrix.rows(), matrix.columns());
}

bool is_inside_face(const Guess& guess) {
  return guess.basis && !guess.point.empty() &&
         std::ranges::count(guess.basis->columns, 0) + std::ranges::count(guess.basis->rows, 0) >
             std::ssize(guess.basis->rows);
}

Start public_start(StartKind kind, const Guess& guess) {
  if (kind == StartKind::previous) return Start::previous;
  if (kind == StartKind::given) return Start::given;
  if (kind == StartKind::interior) return Start::plain;
  return guess.is_plain() && kind != StartKind::prediction ? Start::plain : Start::network;
}

}  // namespace

// The whole of a solve. Each stage can be cut short, and the next solve then goes on in it.
Status SolverState::run_pipeline() {
  Changes changes = change_log_.changes();
  const Prover::Repairing repairing(prover_, changes);
  if (can_go_on(changes)) {
    go_on();
  } else {
    follow(planner_.plan(take_situation(changes)), changes);
  }

  while (true) {
    if (stage_ == Stage::presolve && !presolve()) return budget_.reason();
    if (stage_ == Stage::start && !start()) return budget_.reason();

    const Status claim = plan_.may_change_over ? walk_or_change_over() : engine_->walk();
    if (stage_ == Stage::start) continue;
    const bool has_ended = is_verdict(claim) || claim == Status::inaccurate;
    const bool is_too_long = claim == Status::step_limit && budget_.is_walk_too_long();
    if (!has_ended && !is_too_long) return claim;
    if (has_ended && stage_ == Stage::reduced_walk) {
      postsolve();
      continue;
    }

    const std::optional<Status> status = has_ended ? prover_.judge(claim) : claim;
    if (!status) continue;  // The engine is to walk on, with more care or on repaired data.
    if (*status != Status::inaccurate && !is_too_long) return *status;

    const std::optional<Plan> recovery =
        planner_.recovery(plan_, {.wants_points = budget_.wants_points()});
    if (!recovery) return *status;
    recover(*recovery);
  }
}

const Result& SolverState::solve() {
  budget_.begin(Budget::Clock::now(), monitor_.begin());
  budget_.allow_more_steps(steps_per_attempt(problem_.matrix));
  result_.basis.columns.resize(problem_.cost.size());
  result_.basis.rows.resize(problem_.row_lower.size());
  result_.start = Start::previous;
  result_.looks = 0;

  const Status status = run_pipeline();
  write_result(status);
  if (model_choice_) model_choice_->note(result_.start == Start::network, result_.work);
  if (is_verdict(status) || status == Status::inaccurate) stage_ = Stage::done;
  was_cut_short_ = stage_ != Stage::done;
  // What went wrong must not spoil the next solve, and a start that was cut short has no basis.
  has_previous_ = status != Status::inaccurate && stage_ > Stage::start;
  result_.seconds = budget_.seconds() + std::exchange(set_up_time_, {}).count();
  monitor_.note_result(result_);
  return result_;
}

bool SolverState::can_go_on(const Changes& changes) const {
  const bool hides_points = stage_ == Stage::presolve || stage_ == Stage::reduced_walk;
  return stage_ != Stage::done && !changes.any() &&
         asked_.value_or(Start::previous) == Start::previous &&
         !(hides_points && budget_.wants_points());
}

void SolverState::go_on() {
  asked_.reset();
  monitor_.note_plan(plan_, layout());
  if (stage_ < Stage::reduced_walk) return;
  engine_->resume({}, true);
  prover_.begin_walk(*engine_);
}

Situation SolverState::take_situation(const Changes& changes) {
  Situation situation{
      .asked = std::exchange(asked_, {}),
      .has_previous = has_previous_,
      .has_changed = changes.any(),
      .was_cut_short = was_cut_short_,
      .favours_model = model_choice_ && model_choice_->favours_model(Scenario::of(problem_)),
      .wants_points = budget_.wants_points()};
  if (is_standing()) situation.standing = plan_.engine;
  // Inside a face, as after an active row has gone, only the point says where the walk stood.
  HeldStart& previous = starts_.previous();
  if (engine_ == nullptr && is_inside_face(previous.held()) &&
      checker_.is_feasible(previous.last_point()))
    previous.hold_point(previous.last_point());
  const Guess& held = (situation.asked == Start::given ? starts_.given() : previous).held();
  const bool is_held = situation.asked == Start::given || engine_ == nullptr;
  situation.is_from_point = is_held && !held.basis && !held.point.empty();
  return situation;
}

void SolverState::follow(const Plan& plan, const Changes& changes) {
  Engine& engine = engines_[plan.engine];
  const bool is_up_to_date = &engine == engine_ && is_standing();
  const bool was_cut_short = stage_ != Stage::done;
  const bool stays = plan.start == StartKind::previous && is_up_to_date;
  if (plan.start == StartKind::previous && !stays && engine_ != nullptr) hold_last_basis();
  if (std::exchange(is_reduced_, false)) engines_.simplex().set_problem(LpView::of(problem_));
  if (layout().has_interior) starts_.interior().forget();
  changeover_.reset();

  monitor_.note_plan(plan, layout());
  monitor_.note_engine(stays ? &engine : nullptr);
  if (plan.presolves && plan.attempt == Attempt::first) result_.start = Start::plain;
  plan_ = plan;
  engine_ = &engine;
  has_previous_ = true;
  change_log_.clear();
  unread_ = is_up_to_date ? changes : Changes::all();
  is_stage_begun_ = false;
  stage_ = stays ? Stage::walk : plan.presolves ? Stage::presolve : Stage::start;
  if (!stays) return;
  engine.resume(changes, was_cut_short);
  prover_.begin_walk(engine);
}

// For another engine to go on from. A solve that was cut short before its walk has no basis.
void SolverState::hold_last_basis() {
  if (stage_ < Stage::reduced_walk) return starts_.previous().hold_plain();
  write_basis(result_.basis);
  starts_.previous().hold_basis({result_.basis.columns, result_.basis.rows});
}

bool SolverState::presolve() {
  if (!std::exchange(is_stage_begun_, true)) presolve_->begin(LpView::of(problem_));
  const bool is_done = presolve_->run(budget_);
  budget_.add_work(presolve_->take_work());
  if (!is_done) return false;
  is_reduced_ = presolve_->is_worthwhile();
  if (is_reduced_) engines_.simplex().set_problem(presolve_->reduced());
  stage_ = Stage::start;
  is_stage_begun_ = false;
  return true;
}

bool SolverState::start() {
  // The crossover may take a step for each row, however few the columns are.
  if (plan_.start == StartKind::interior)
    budget_.allow_more_steps(steps_per_attempt(problem_.matrix) + problem_.matrix.rows());
  const std::optional<Guess> guess =
      starts_[plan_.start].guess(std::exchange(is_stage_begun_, true));
  if (plan_.start == StartKind::looks) result_.looks = starts_.looks().looks();
  if (plan_.attempt == Attempt::first && !changeover_)
    result_.start = public_start(plan_.start, guess.value_or(Guess{}));
  if (!guess) return false;
  stage_ = is_reduced_ ? Stage::reduced_walk : Stage::walk;
  if (changeover_ && guess->is_plain()) {
    plan_.start = changeover_->walked_start();  // The walk that gave way goes on.
  } else {
    engine_->start(unread_, *guess);
    prover_.begin_walk(*engine_);
  }
  monitor_.note_engine(engine_);
  return true;
}

// The walk pauses now and then, to see whether the interior point would be quicker than its rest.
Status SolverState::walk_or_change_over() {
  InteriorStart& interior = starts_.interior();
  if (!changeover_) changeover_.emplace(engines_.simplex().problem(), plan_.start);
  while (true) {
    if (changeover_->wants_estimate()) {
      const std::optional<double> work = interior.estimate_work();
      if (!work) return budget_.reason();
      changeover_->take_estimate(*work);
      monitor_.note_engine(engine_);
    }
    if (changeover_->is_due()) break;
    const Status claim = changeover_->walk(*engine_, budget_);
    if (claim == Status::stalled) continue;
    if (is_verdict(claim) || claim == Status::inaccurate) {
      plan_.may_change_over = false;
      interior.forget();
    }
    return claim;
  }
  plan_.start = StartKind::interior;
  plan_.may_change_over = false;
  stage_ = Stage::start;
  is_stage_begun_ = true;  // It keeps the ordering.
  monitor_.note_engine(nullptr);
  monitor_.log_activity("the simplex would take long, so it gives way to the interior point");
  return Status::stalled;
}

// Presolve gives back only a basis. The walk ends on the user's problem, so a flaw costs only
// steps.
void SolverState::postsolve() {
  write_basis(result_.basis);
  is_reduced_ = false;
  stage_ = Stage::walk;
  engines_.simplex().return_to_original({result_.basis.columns, result_.basis.rows});
}

void SolverState::recover(const Plan& plan) {
  find_best_point();
  follow(plan, {});
  if (plan.start == StartKind::previous && best_point_.exists())
    starts_.previous().add_point(best_point_.point());
  budget_.allow_more_steps(steps_per_attempt(problem_.matrix));
}

}  // namespace smm
