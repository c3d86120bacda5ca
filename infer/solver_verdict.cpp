// One solve: the engine walks to a claim, and the checker judges it.
#include <algorithm>
#include <limits>
#include <utility>

#include "core/lp/row_product.hpp"
#include "infer/apex_start.hpp"
#include "infer/solver_state.hpp"
#include "infer/verdict.hpp"

namespace smm {
namespace {

// However a walk ends, the problem is the user's again.
struct RepairsGuard {
  ~RepairsGuard() {
    if (repairs != nullptr) repairs->withdraw();
  }
  Repairs* const& repairs;
};

}  // namespace

const Result& SolverState::solve() {
  const auto start = Budget::Clock::now();
  budget_.begin(start, default_step_limit_);
  checker_.row_scan().forget();
  budget_.allow_more_steps(default_step_limit_);
  result_.start = choose_start();
  if (!origin_ && engine_ == nullptr) origin_ = carried_origin();
  result_.basis.columns.resize(problem_.cost.size());
  result_.basis.rows.resize(problem_.row_lower.size());
  const bool goes_on = std::exchange(was_cut_short_, true);  // A callback may throw.
  if (!goes_on || changes_.any() || origin_) is_second_try_ = false;
  const Status status = run_engines(goes_on);
  engine_->write_basis(result_.basis);

  if (status != Status::optimal) {
    result_.duals.clear();
    result_.reduced_costs.clear();
  }
  if (status != Status::infeasible) result_.farkas.clear();
  if (status != Status::unbounded) result_.ray.clear();
  if (status == Status::infeasible) result_.x.clear();
  if (!is_verdict(status)) keep_best_point();
  result_.objective = status == Status::optimal ? checker_.proven_objective() + problem_.offset
                      : result_.x.empty()       ? std::numeric_limits<double>::quiet_NaN()
                                                : objective_value(problem_, result_.x);
  result_.objective += 0.0;  // Not -0.
  result_.violation = result_.x.empty() ? std::numeric_limits<double>::quiet_NaN()
                      : status == Status::optimal && !has_repairs() ? checker_.proven_violation()
                                                                    : checker_.violation(result_.x);
  result_.status = status;
  result_.method = engines_.method_of(*engine_);
  result_.work = budget_.work();
  result_.steps = budget_.steps();
  result_.scored_steps = budget_.scored_steps();

  was_cut_short_ = !is_verdict(status) && status != Status::inaccurate;
  // Whatever went wrong must not spoil the next solve.
  if (status == Status::inaccurate) origin_ = Origin{};
  const std::chrono::duration<double> elapsed = Budget::Clock::now() - start;
  result_.seconds = (elapsed + std::exchange(set_up_time_, {})).count();
  return result_;
}

// Sets the origin, where that is a network's.
Start SolverState::choose_start() {
  const std::optional<Start> asked = std::exchange(asked_, {});
  const Start usual = !origin_              ? Start::previous
                      : origin_->is_plain() ? Start::plain
                                            : Start::given;
  result_.looks = 0;
  apex_ = nullptr;
  if (std::exchange(is_looking_, false) && !origin_ && !asked && !changes_.any())
    return look(true, true) ? Start::network : usual;
  if (learned_ != nullptr) {
    const float drift = learned_->glance();
    const bool predicts = asked ? asked == Start::network : learned_->is_advised(drift, !origin_);
    if (usual != Start::given && predicts) {
      origin_ = learned_->predict(budget_);
      return Start::network;
    }
  }
  const bool may_look = usual == Start::plain && asked != Start::plain;
  return may_look && look(asked == Start::network, false) ? Start::network : usual;
}

// Whether the apex start has set the origin.
bool SolverState::look(bool is_asked, bool goes_on) {
  ApexStart* const apex = engines_.apex_start(is_asked);
  if (apex == nullptr) return false;
  const std::optional<Origin> found = apex->find(goes_on);
  is_looking_ = apex->is_cut_short();
  result_.looks = apex->looks();
  if (!found) return false;
  origin_ = found;
  apex_ = apex;
  return true;
}

// Another engine than the last has missed every change, and goes on from the last one's basis.
void SolverState::hand_over(Engine& engine, bool goes_on) {
  if (&engine != engine_) {
    if (!origin_) {
      engine_->write_basis(result_.basis);
      origin_ = Origin{.basis = BasisView{result_.basis.columns, result_.basis.rows}};
    }
    changes_ = Changes::all();
    goes_on = false;
    engine_ = &engine;
  }
  if (origin_) engine.start(*std::exchange(origin_, {}));
  engine.begin(std::exchange(changes_, {}), goes_on);
}

Status SolverState::run_engines(bool goes_on) {
  const RepairsGuard guard{repairs_};
  if (repairs_ != nullptr) repairs_->begin(changes_);
  hand_over(engines_.choose(origin_ ? &*origin_ : nullptr, engine_, changes_, goes_on), goes_on);
  return is_looking_ ? budget_.reason() : try_each_engine();
}

// An engine that is lost, or takes far more steps than it should, gives way to the next.
Status SolverState::try_each_engine() {
  const auto is_creeping = [&](Status status) {
    return status == Status::step_limit && budget_.steps().total != options_.step_limit;
  };
  Status status = walk_to_verdict();
  if (engines_.is_precise(engine_)) return status;
  if (status == Status::inaccurate && result_.start == Start::network) {
    // A bad prediction may cost time, but not the verdict.
    keep_best_point();
    origin_ = Origin{};
    hand_over(*engine_, false);
    status = walk_to_verdict();
  }
  const bool tries_again = status == Status::inaccurate && !std::exchange(is_second_try_, true);
  if (Engine* second = tries_again ? engines_.second_choice(*engine_) : nullptr) {
    keep_best_point();
    origin_ = Origin{};
    hand_over(*second, false);
    status = walk_to_verdict();
  }
  if (status != Status::inaccurate && !is_creeping(status)) return status;

  PreciseEngine& precise = engines_.precise();
  Engine& failed = *engine_;
  keep_best_point();
  failed.write_basis(result_.basis);
  origin_ = Origin{BasisView{result_.basis.columns, result_.basis.rows}, result_.x};
  hand_over(precise, false);
  budget_.allow_more_steps(default_step_limit_);
  const Status last_word = walk_to_verdict();
  if (!precise.is_overwhelmed()) return last_word;
  hand_over(failed, false);
  return status;
}

Status SolverState::walk_to_verdict() {
  for (bool has_ray = false;;) {
    const Status claim = engine_->walk();
    if (!is_verdict(claim) && claim != Status::inaccurate) return claim;
    const Status verdict = claim == Status::optimal && has_ray ? Status::unbounded : claim;
    Judgement judged;
    if (claim == Status::optimal) {
      judged = judge_point(verdict);
    } else if (claim == Status::infeasible) {
      judged = judge_clash();
    } else if (claim == Status::unbounded && !has_ray) {
      judged = judge_ray();
      if (judged.holds) {
        has_ray = true;
        engine_->drop_cost();
        continue;
      }
    }
    if (judged.holds) return verdict;

    if (!judged.repaired.any() && checker_.has_crossing_sides()) {
      result_.farkas.assign(problem_.row_lower.size(), 0.0);
      return Status::infeasible;
    }
    if (!judged.repaired.any() && engine_->can_correct()) {
      const bool has_point = claim == Status::optimal || claim == Status::infeasible;
      judged.repaired = repairs().tidy(has_point ? result_.x : std::span<double>());
    }
    if (!judged.repaired.any() && engines_.is_precise(engine_))
      judged.repaired = repairs().take_out_noise();
    if (judged.repaired.any()) {
      engine_->begin(judged.repaired, true);
      if (has_ray) engine_->drop_cost();
    } else if (!engine_->take_more_care(claim, judged.flaw)) {
      return Status::inaccurate;
    }
    if (!budget_.allows_work()) return budget_.reason();
  }
}

// Keeps x if the checker finds it feasible, and it is no worse than the best point so far.
void SolverState::offer_point(std::span<const double> x) {
  const double gain =
      has_best_point_ ? objective_value(problem_, x) - objective_value(problem_, best_point_) : 0.0;
  if ((problem_.sense == Sense::maximize ? gain : -gain) >= 0.0 && checker_.is_feasible(x)) {
    std::ranges::copy(x, best_point_.begin());
    has_best_point_ = true;
  }
}

// The best of the points that are feasible for the problem as it is now. A dual walk has none of
// its own, so the starts are tried too.
void SolverState::keep_best_point() {
  std::vector<double>& x = result_.x;
  x.resize(best_point_.size());
  has_best_point_ = has_best_point_ && checker_.is_feasible(best_point_);
  if (engine_->write_best_point(x)) offer_point(x);
  if (has_start_point_) offer_point(start_point_);
  if (!has_best_point_) {
    write_plain_start(problem_, x);
    offer_point(x);
  }
  if (apex_ != nullptr && has_best_point_) {
    apex_->write_reached_point(best_point_, x);
    offer_point(x);
  }
  x.assign(best_point_.begin(), has_best_point_ ? best_point_.end() : best_point_.begin());
}

}  // namespace smm
