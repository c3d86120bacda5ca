#include "core/simplex/vertex_walk.hpp"

#include <algorithm>
#include <utility>

#include "core/simplex/edge_step.hpp"

namespace smm {
namespace {

// Steps of length zero after which the walls are parted.
constexpr int kZeroStepsUnperturbed = 8;
// Phases that undo each other, or that a refinement undoes, this often are chasing rounding.
constexpr int kMostPhases = 40;
// Turns of the loop without a step. A few are usual, and more ask the budget. Beyond the second,
// and one to mend each row's weight, they are a cycle.
constexpr int kUsualIdleTurns = 8;
constexpr int kMostIdleTurns = 1000;
// A walk that keeps coming back to a singular basis is pivoting on noise.
constexpr int kMostSingularBases = 20;
// With one wrong sign or cost to this many rows, the primal walk is still the quicker.
constexpr int kRowsPerPrimalChange = 10;
// Even a walk that skips refinement does it after so many.
constexpr int kMostUnrefinedSteps = 24;
// Cycles: of a step, and of each entry that it passes over.
constexpr double kStepWork = 500.0;
constexpr double kEntryWork = 2.5;

}  // namespace

VertexWalk::VertexWalk(Vertex& vertex, const Job& job, Variant variant)
    : vertex_(vertex),
      tableau_(vertex.tableau()),
      budget_(job.budget),
      variant_(variant),
      dual_step_(tableau_, job.arena),
      point_(job.arena.take<double>(job.problem.cost.size())) {}

void VertexWalk::begin(bool goes_on) {
  must_report_ = true;
  phases_ = 0;
  steps_left_ = INT64_MAX;
  if (goes_on) return;
  is_far_ = has_boxed_in_ = has_walked_dual_ = has_left_far_sides_ = false;
  multipliers_ = {};
  is_sure_ = {};
  interrupt();
}

void VertexWalk::start(bool is_far, const Guess& guess) {
  multipliers_ = guess.multipliers;
  is_sure_ = guess.is_sure;
  is_far_ = is_far;
  interrupt();
}

bool VertexWalk::report() {
  if (!budget_.wants_points()) return true;
  vertex_.write_point(point_);
  int active = 0;
  for (const Side side : tableau_.variables().side.first(tableau_.variable_count()))
    active += side == Side::lower || side == Side::upper ? 1 : 0;
  return budget_.report({point_, active});
}

Remainder VertexWalk::remainder() const {
  if (phase_ == Phase::undecided || !vertex_.has_values()) return {};
  if (phase_ == Phase::primal) return {"primal simplex", vertex_.count_wrong_signs().all};
  int violated = 0;
  for (int row = 0; row < tableau_.rows(); ++row)
    violated += vertex_.violation(row) > vertex_.margin() ? 1 : 0;
  return {phase_ == Phase::dual ? "dual simplex" : "dual simplex, phase 1", violated};
}

Status VertexWalk::run() {
  Candidates candidates;
  is_swept_ = false;
  const std::int64_t singular_before = tableau_.singular_bases();
  for (idle_turns_ = 0; idle_turns_ < kMostIdleTurns + tableau_.most_rows(); ++idle_turns_) {
    budget_.add_work(tableau_.take_work());
    if (idle_turns_ > kUsualIdleTurns && !budget_.allows_work()) return budget_.reason();
    if (phase_ == Phase::undecided) {
      if (const std::optional<Status> end = choose_phase()) return *end;
      continue;
    }
    if (tableau_.is_stale()) {
      if (!vertex_.refresh(budget_, false)) return budget_.reason();
      if (phase_ != Phase::primal)
        vertex_.mend_signs(phase_ == Phase::dual_first || !is_feasibility_first());
      // A repaired basis can lie far outside.
      if (phase_ == Phase::primal && vertex_.is_far_outside()) interrupt();
      continue;
    }
    const int best = phase_ == Phase::primal ? vertex_.rank_rising(candidates)
                                             : vertex_.rank_violated(candidates);
    // Where the first phase ends, the point to show is that under the real bounds.
    const bool shows = best >= 0 || phase_ != Phase::dual_first;
    if (shows && std::exchange(must_report_, false) && !report()) return budget_.reason();
    if (best < 0) {
      end_phase();
      continue;
    }
    if (steps_left_ <= 0 || tableau_.singular_bases() > singular_before + kMostSingularBases) break;
    if (!budget_.allows_step()) return budget_.reason();
    if (const std::optional<Status> end = step(static_cast<int>(candidates.indices[best])))
      return *end;
  }
  return Status::inaccurate;
}

bool VertexWalk::refresh_at_end() {
  const bool refines =
      !skips_refinement_ || std::abs(vertex_.clock() - refined_at_) > kMostUnrefinedSteps;
  if (refines) refined_at_ = vertex_.clock();
  return vertex_.refresh(budget_, refines);
}

std::optional<Status> VertexWalk::choose_phase() {
  vertex_.restore();
  if (!(is_far_ ? vertex_.refresh(budget_, false) : refresh_at_end())) return budget_.reason();
  if (std::exchange(must_report_, false) && !report()) return budget_.reason();
  zero_steps_ = 0;

  Candidates candidates;
  const bool is_feasible = vertex_.rank_violated(candidates) < 0;
  const Vertex::WrongSigns wrong = vertex_.count_wrong_signs();
  if (is_feasible && wrong.all == 0) {
    if (std::exchange(is_far_, false)) return std::nullopt;
    if (!has_left_far_sides_ && vertex_.leave_far_sides()) {
      has_left_far_sides_ = true;
      return std::nullopt;
    }
    if (watch_more(false)) {
      --phases_;  // One for new rows undoes nothing.
      return std::nullopt;
    }
    is_swept_ = !tableau_.holds_all_rows();
    return Status::optimal;
  }
  if (++phases_ > kMostPhases) return Status::inaccurate;

  const bool may_choose = variant_ != Variant::dual;
  if (is_feasible &&
      (is_feasibility_first() || has_walked_dual_ || (may_choose && is_primal_better(wrong)))) {
    // The primal walk is of use to a budget only if its points meet all rows.
    if (is_feasibility_first() && watch_more(false)) return std::nullopt;
    phase_ = Phase::primal;
    vertex_.forget_edge_weights();
  } else if (wrong.unbounded > 0 && (is_far_ || !may_choose) && !is_feasibility_first() &&
             !has_walked_dual_) {
    phase_ = Phase::dual_first;
    has_boxed_in_ = true;
    vertex_.box_in();
    if (!vertex_.refresh(budget_, false)) return budget_.reason();
    vertex_.mend_signs(true);
    if (is_far_ && !tableau_.is_dense()) note_length(true, kZeroStepsUnperturbed);
  } else {
    enter_dual();
  }
  return std::nullopt;
}

// From a feasible basis. The dual walk can flip boxed variables to mend their signs, all at once,
// but it gives up the basis for that, and where few variables have a cost it is degenerate.
bool VertexWalk::is_primal_better(const Vertex::WrongSigns& wrong) const {
  if (is_far_) return false;
  const int few = tableau_.rows() / kRowsPerPrimalChange;
  const auto has_cost = [](double cost) { return cost != 0.0; };
  return wrong.unbounded > 0 || wrong.all <= few ||
         std::ranges::count_if(tableau_.variables().cost.first(tableau_.columns()), has_cost) <=
             few;
}

void VertexWalk::enter_dual() {
  phase_ = Phase::dual;
  has_walked_dual_ = true;
  zero_steps_ = 0;
  if (!multipliers_.empty() && vertex_.count_wrong_signs().all > 0) vertex_.aim_costs(multipliers_);
  if (!is_sure_.empty()) vertex_.keep_sides(is_sure_);
  multipliers_ = {};
  is_sure_ = {};
  if (is_feasibility_first() && is_far_) vertex_.level_costs();
  vertex_.mend_signs(!is_feasibility_first());
  // Sparse problems are nearly always degenerate, so they need not take zero steps to learn it.
  if (is_far_ && !tableau_.is_dense()) note_length(true, kZeroStepsUnperturbed);
  is_far_ = false;
}

// Nothing is left to mend among the rows that the tableau holds.
void VertexWalk::end_phase() {
  if (phase_ == Phase::dual_first) {
    if (vertex_.has_boxed_wrong_signs() && watch_more(true)) return;
    vertex_.restore_bounds();
    if (vertex_.refresh(budget_, false)) return enter_dual();
  } else if (phase_ == Phase::dual && !tableau_.holds_all_rows()) {
    // The proof can share the last sweep only if that is of the refined point.
    if (refresh_at_end() && watch_more(false)) return;
  }
  interrupt();
}

bool VertexWalk::watch_more(bool is_ray) {
  if (tableau_.holds_all_rows()) return false;
  if (is_ray && phase_ == Phase::primal) {
    write_ray(point_);
  } else {
    vertex_.write_point(point_);
  }
  const Tolerances& tolerances = vertex_.tolerances();
  const double margin = is_ray && phase_ == Phase::primal ? tolerances.pivot : vertex_.margin();
  if (!tableau_.watch_more({point_, is_ray, margin, tolerances.feasibility})) return false;
  vertex_.take_new_rows();
  return true;
}

// For the dual walk, the index is of the row that leaves; for the primal walk, of the slot that
// enters.
std::optional<Status> VertexWalk::step(int index) {
  const bool is_dual = phase_ != Phase::primal;
  int entries = is_dual ? tableau_.rows() / 16 : tableau_.slots() / 2;
  const Outcome outcome =
      is_dual ? dual_step_.take(vertex_, index, entries) : take_edge_step(vertex_, index, entries);
  budget_.add_work(kStepWork + kEntryWork * entries);
  if (outcome == Outcome::again) return std::nullopt;
  if (outcome == Outcome::lost) return Status::inaccurate;
  budget_.count_step(!is_dual, false);
  idle_turns_ = 0;
  --steps_left_;
  must_report_ = true;
  if (outcome != Outcome::endless) {
    note_length(outcome == Outcome::stayed);
    return std::nullopt;
  }

  if (std::exchange(must_report_, false) && !report()) return budget_.reason();
  endless_index_ = index;
  // The first phase has the origin for a feasible point, so there only rounding is endless.
  if (phase_ == Phase::dual_first) {
    vertex_.restore_bounds();
    has_walked_dual_ = true;
    interrupt();
    return std::nullopt;
  }
  const bool is_stopped = !is_dual && watch_more(true);
  interrupt();
  if (!is_stopped) return is_dual ? Status::infeasible : Status::unbounded;
  // A dual walk under shifted costs would let the rows go that stop this ray, and the two walks
  // could undo each other for long. From its first phase, the dual walk only gains.
  if (!has_boxed_in_ && !is_feasibility_first()) {
    is_far_ = true;
    has_walked_dual_ = false;
  }
  return std::nullopt;
}

void VertexWalk::note_length(bool is_zero, int count) {
  if (!is_zero || (zero_steps_ += count) < kZeroStepsUnperturbed) return;
  // Walls that the walk reaches later may meet again, so in a long standstill it is done anew.
  zero_steps_ = -tableau_.variable_count();
  if (phase_ == Phase::primal) {
    vertex_.perturb_bounds();
  } else {
    vertex_.perturb_costs();
  }
}

void VertexWalk::write_ray(std::span<double> ray) {
  const Tableau::Variables& variables = tableau_.variables();
  const double direction = vertex_.reduced_costs()[endless_index_] < 0.0 ? 1.0 : -1.0;
  const Line column = tableau_.column(endless_index_);
  std::ranges::fill(ray, 0.0);
  const auto set = [&](int v, double rate) {
    if (v < tableau_.columns()) ray[v] = direction * rate * variables.scale[v];
  };
  set(tableau_.slot_variable(endless_index_), 1.0);
  for (std::size_t k = 0; k < column.values.size(); ++k)
    set(tableau_.row_variable(column.column(k)), column.values[k]);
}

}  // namespace smm
