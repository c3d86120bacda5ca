// One solve: walk, prove, and refine where a proof fails.
#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "infer/certificates.hpp"
#include "infer/engine.hpp"
#include "infer/verdict.hpp"

namespace smm {
namespace {

// Walks that may follow one another, each after a polish or a failed proof.
constexpr int kMaxRounds = 24;
constexpr int kMaxFailedProofs = 6;
// Reduced costs that survive this many refinements are noise, not a chance that was missed.
constexpr int kFailuresOfNoise = 2;
// After this many, the trouble lies where the guide has led, and the exact rule starts over.
constexpr int kFailuresOfGuide = 3;
constexpr double kTightening = 0.03;
// No tolerance is tightened below this; there is only rounding to be found there.
constexpr double kTightest = 1e-15;
// Violations this small that no arm can lessen may be the data's rounding: the walk goes on, and
// the checker decides.
constexpr double kForgivable = 1e-8;
// In units of the walls' distance.
constexpr double kFarOut = 1e3;
// What is noise in a ray or a Farkas vector shows only in the check, so several floors are tried.
constexpr double kNoiseFloors[] = {1e-13, 1e-10, 0.0, 1e-7};

}  // namespace

const Result& Engine::solve(Steering& guide) {
  const auto start = Walk::Clock::now();
  walk_.begin(start);
  has_ray_ = false;
  const bool was_cut_short = std::exchange(was_cut_short_, true);  // The callback may throw.
  if (!was_cut_short) {
    face_.tolerances() = {};
    forgivable_ = kForgivable;
    if (face_.clock() > 0) face_.forget_history();
  }

  Status status = Status::time_limit;
  if (take_position()) status = walk_.report() ? walk_to_verdict(guide) : Status::interrupted;

  if (status != Status::optimal) {
    result_.duals.clear();
    result_.reduced_costs.clear();
  }
  if (status != Status::infeasible) result_.farkas.clear();
  if (status != Status::unbounded) result_.ray.clear();
  if (status == Status::infeasible) result_.x.clear();
  if (!is_verdict(status)) keep_best_point();
  const bool has_point = !result_.x.empty() || status == Status::optimal;
  result_.objective =
      has_point ? checker_.objective(result_.x) + 0.0 : std::numeric_limits<double>::quiet_NaN();
  result_.status = status;
  result_.steps = walk_.steps();

  was_cut_short_ = !is_verdict(status) && status != Status::inaccurate;
  if (status == Status::inaccurate) {
    must_start_ = true;  // Whatever went wrong must not spoil the next solve.
    start_ = {};
  }
  const std::chrono::duration<double> elapsed = Walk::Clock::now() - start;
  result_.seconds = (elapsed + std::exchange(set_up_time_, {})).count();
  return result_;
}

bool Engine::take_position() {
  face_.load(std::exchange(changes_, {}));
  if (!must_start_) return face_.resume(walk_.abort());
  if (!face_.start_at(start_, walk_.abort())) return false;
  must_start_ = false;
  // Sparse problems are nearly always degenerate, so they need not take a zero step to learn it.
  if (face_.walls().matrix().is_sparse()) face_.perturb();
  return true;
}

Status Engine::walk_to_verdict(Steering& guide) {
  failed_proofs_ = 0;
  for (int round = 0; round < kMaxRounds && failed_proofs_ < kMaxFailedProofs; ++round) {
    Status claim = walk_.run(guide);
    if (!is_verdict(claim) && claim != Status::inaccurate) return claim;
    if (proves_at_once(claim, round)) return claim;
    if (claim == Status::unbounded && !has_ray_ && find_ray()) {
      if (!seek_foot_of_ray()) return Status::time_limit;
      continue;
    }

    face_.polish();
    if (claim == Status::optimal || claim == Status::infeasible) {
      if (face_.has_rising_arm()) continue;
      claim = face_.is_feasible() ? Status::optimal : Status::infeasible;
      if (claim == Status::infeasible && forgive_violations()) {
        face_.polish();
        continue;
      }
      if (claim == Status::optimal && has_ray_) claim = Status::unbounded;
      if (proves(claim)) return claim;
    }
    if (checker_.has_crossing_bounds()) break;

    ++failed_proofs_;
    tighten(claim);
    face_.mark_stale();
    const bool starts_over = failed_proofs_ == kFailuresOfGuide && options_.fallback;
    if (starts_over) walk_.dismiss_guide();
    if (!(starts_over ? face_.start_at({}, walk_.abort()) : face_.resume(walk_.abort())))
      return Status::time_limit;
  }
  if (!checker_.has_crossing_bounds()) return Status::inaccurate;
  result_.farkas.assign(problem_.row_lower.size(), 0.0);
  return Status::infeasible;
}

// The proofs that need no polish.
bool Engine::proves_at_once(Status claim, int round) {
  if (claim == Status::infeasible && !forgive_violations()) {
    face_.refine_slopes();  // What is infeasible with its walls moved out is so without.
    return proves(claim);
  }
  // A dense walk is short, and gathers too little rounding to matter.
  const bool is_fresh = round == 0 && !always_polishes_ && !face_.is_perturbed() &&
                        !face_.walls().matrix().is_sparse();
  return claim == Status::optimal && is_fresh && proves(claim);
}

bool Engine::proves(Status verdict) {
  const std::size_t rows = problem_.row_lower.size();
  if (verdict == Status::infeasible) {
    result_.farkas.resize(rows);
    return std::ranges::any_of(kNoiseFloors, [&](double noise) {
      write_farkas(face_, noise, result_.farkas);
      return checker_.proves_infeasible(result_.farkas);
    });
  }
  result_.x.resize(problem_.cost.size());
  face_.write_point(result_.x);
  if (verdict == Status::unbounded) return checker_.proves_unbounded(result_.x, result_.ray);
  result_.duals.resize(rows);
  result_.reduced_costs.resize(problem_.cost.size());
  write_duals(face_, result_.duals);
  return checker_.proves_optimal(result_.x, result_.duals, result_.reduced_costs,
                                 failed_proofs_ >= kFailuresOfNoise);
}

bool Engine::find_ray() {
  face_.refine(walk_.direction());
  result_.ray.resize(problem_.cost.size());
  has_ray_ = std::ranges::any_of(kNoiseFloors, [&](double noise) {
    write_ray(face_, walk_.direction(), noise, result_.ray);
    return checker_.is_improving_ray(result_.ray);
  });
  return has_ray_;
}

// With the ray in hand, any feasible point completes the proof, so the walk goes on with no cost.
// If it had run far out before it found the ray, it starts over: there the rows are lost in
// rounding.
bool Engine::seek_foot_of_ray() {
  face_.drop_cost();
  changes_.cost = true;
  const double far = kFarOut * face_.walls().unit();
  const bool is_far =
      std::ranges::any_of(face_.walls().point(), [&](double x) { return std::abs(x) > far; });
  return !is_far || face_.start_at({}, walk_.abort());
}

bool Engine::forgive_violations() {
  const double largest = face_.violations().largest() / face_.walls().unit();
  if (!(largest <= forgivable_)) return false;
  face_.tolerances().feasibility = std::max(face_.tolerances().feasibility, 2.0 * largest);
  return true;
}

void Engine::tighten(Status failed) {
  Tolerances& tolerances = face_.tolerances();
  const auto tighten_one = [](double& tolerance) {
    tolerance = std::max(tolerance * kTightening, kTightest);
  };
  tighten_one(tolerances.slope);
  tighten_one(tolerances.pivot);
  if (failed == Status::infeasible) {
    forgivable_ = std::max(forgivable_, kForgivable) / kTightening;
    return;
  }
  forgivable_ = 0.0;
  tighten_one(tolerances.cushion);
  tolerances.value_noise *= kTightening;
  tolerances.feasibility = 10.0 * tolerances.cushion;
}

// The better of the walk's point and the best earlier one, among those that the checker finds
// feasible for the problem as it is now.
void Engine::keep_best_point() {
  std::vector<double>& x = result_.x;
  x.resize(best_point_.size());
  has_best_point_ = has_best_point_ && checker_.is_feasible(best_point_);
  if (!face_.is_stale() && face_.is_feasible()) {
    face_.write_unperturbed_point(x);
    const double gain =
        has_best_point_ ? checker_.objective(x) - checker_.objective(best_point_) : 0.0;
    if ((problem_.sense == Sense::maximize ? gain : -gain) >= 0.0 && checker_.is_feasible(x)) {
      std::ranges::copy(x, best_point_.begin());
      has_best_point_ = true;
    }
  }
  x.assign(best_point_.begin(), has_best_point_ ? best_point_.end() : best_point_.begin());
}

}  // namespace smm
