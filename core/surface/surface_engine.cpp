#include "core/surface/surface_engine.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/surface/certificates.hpp"
#include "core/surface/network_guide.hpp"

namespace smm {
namespace {

// The walls' arrays, a direction and the image's arms; and for a column the slots' arrays too.
constexpr double kBytesPerRow = 170.0;
constexpr double kBytesPerColumn = 500.0;
// Walks that may follow one another, each after a refinement or a failed proof.
constexpr int kMostWalks = 24;
constexpr int kMaxFailures = 6;
// After this many, the trouble lies where the guide has led, and the exact rule starts over.
constexpr int kFailuresOfGuide = 3;
// In units of the walls' distance.
constexpr double kFarOut = 1e3;

}  // namespace

double SurfaceEngine::bytes_needed(const Matrix& matrix, int threads) {
  return sizeof(SurfaceEngine) + sizeof(NetworkGuide) + sizeof(float) * kMaxArms * kArmChannels +
         Arms::bytes_needed(matrix.columns()) + ScaledMatrix::bytes_needed(matrix, threads) +
         kBytesPerRow * padded(matrix.rows()) + kBytesPerColumn * padded(matrix.columns());
}

SurfaceEngine::SurfaceEngine(const Job& job, int threads, Fallback fallback)
    : job_(job),
      face_(job.problem, threads, job.arena),
      walk_(face_, job, fallback),
      fallback_(fallback) {}

void SurfaceEngine::start(const Changes& changes, const Guess& guess) {
  resume(changes, false);
  if (guess.basis) {
    face_.start_on(*guess.basis);
  } else {
    face_.start_at(guess.point);
  }
  // Sparse problems are nearly always degenerate, so they need not take a zero step to learn it.
  must_perturb_ = face_.walls().matrix().is_sparse();
}

void SurfaceEngine::resume(const Changes& changes, bool goes_on) {
  if (!goes_on) {
    face_.tolerances() = {};
    forgivable_ = kForgivable;
    has_left_far_sides_ = false;
    if (face_.clock() > 0) face_.forget_history();
  }
  face_.load(
      {changes.matrix, changes.sides, std::exchange(has_dropped_cost_, false) || changes.cost});
  walk_.begin();
  must_report_ = true;
  was_unrefined_ = false;
  rounds_ = 0;
  if (!goes_on || changes.any()) failures_ = 0;
}

Status SurfaceEngine::walk() {
  if (!face_.resume(job_.budget)) return job_.budget.reason();
  if (std::exchange(must_perturb_, false)) face_.perturb();
  if (std::exchange(must_report_, false) && !walk_.report()) return job_.budget.reason();

  bool may_skip_refinement = !std::exchange(was_unrefined_, false);
  for (; rounds_ < kMostWalks; may_skip_refinement = true) {
    ++rounds_;
    const Status claim = walk_.run(*guide_);
    if (!is_verdict(claim)) return claim;
    if (claim == Status::unbounded) {
      face_.refine(walk_.direction());
      return claim;
    }
    if (claim == Status::optimal && !has_left_far_sides_ && face_.leave_far_sides()) {
      has_left_far_sides_ = true;
      if (!face_.resume(job_.budget)) return job_.budget.reason();
      continue;
    }
    was_unrefined_ = may_skip_refinement && claims_at_once(claim);
    if (was_unrefined_) return claim;

    face_.refine_all();
    if (face_.has_rising_arm()) continue;
    if (face_.is_feasible()) return Status::optimal;
    if (!forgive_violations()) return Status::infeasible;
    face_.refine_all();
  }
  return Status::inaccurate;
}

// Whether the claim is likely to be proven without a pass over all rows to refine it.
bool SurfaceEngine::claims_at_once(Status claim) {
  if (claim == Status::infeasible) {
    if (forgive_violations()) return false;
    face_.refine_slopes();  // What is infeasible with its walls moved out is so without.
    return true;
  }
  // A dense walk is short, and gathers too little rounding to matter.
  if (rounds_ > 1 || face_.is_perturbed() || face_.walls().matrix().is_sparse()) return false;
  // People read a first answer, and want 3 rather than 2.9999999999999996. A loop wants speed.
  if (std::exchange(is_first_claim_, false)) {
    face_.refine_point();
    face_.refine_slopes();
  }
  return true;
}

bool SurfaceEngine::take_more_care(Status claim, Flaw /*flaw*/) {
  if (was_unrefined_) return true;
  if (rounds_ == kMostWalks || ++failures_ == kMaxFailures) return false;
  if (claim == Status::unbounded || claim == Status::inaccurate) face_.refine_all();
  tighten(claim);
  face_.mark_stale();
  if (failures_ == kFailuresOfGuide && fallback_ != Fallback::stop) {
    walk_.dismiss_guide();
    face_.start_at({});
  }
  return true;
}

// If the walk had run far out before it found the ray, it starts over: there the rows are lost in
// rounding.
void SurfaceEngine::drop_cost() {
  face_.drop_cost();
  has_dropped_cost_ = true;
  const double far = kFarOut * face_.walls().unit();
  if (std::ranges::any_of(face_.walls().point(), [&](double x) { return std::abs(x) > far; }))
    face_.start_at({});
}

Remainder SurfaceEngine::remainder() const {
  if (face_.is_stale()) return {};
  if (face_.is_feasible()) return {"surface", face_.pricing().rising_edges};
  return {"surface, phase 1", static_cast<int>(face_.violations().places().size())};
}

bool SurfaceEngine::forgive_violations() {
  const double largest = face_.violations().largest() / face_.walls().unit();
  if (!(largest <= forgivable_)) return false;
  face_.tolerances().feasibility = std::max(face_.tolerances().feasibility, 2.0 * largest);
  return true;
}

void SurfaceEngine::tighten(Status failed) {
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
  tighten_one(tolerances.overshoot);
  tolerances.value_noise *= kTightening;
  tolerances.feasibility = 10.0 * tolerances.overshoot;
}

void SurfaceEngine::write_duals(std::span<double> duals) { smm::write_duals(face_, duals); }

void SurfaceEngine::write_farkas(double noise, std::span<double> farkas) {
  smm::write_farkas(face_, noise, farkas);
}

void SurfaceEngine::write_ray(double noise, std::span<double> ray) {
  smm::write_ray(face_, walk_.direction(), noise, ray);
}

bool SurfaceEngine::write_best_point(std::span<double> x) {
  if (face_.is_stale() || !face_.is_feasible()) return false;
  face_.write_unperturbed_point(x);
  return true;
}

}  // namespace smm
