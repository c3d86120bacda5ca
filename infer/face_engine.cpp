#include "infer/face_engine.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "infer/certificates.hpp"
#include "infer/verdict.hpp"

namespace smm {
namespace {

// The walls' arrays, a direction and the image's arms; and for a column the slots' arrays too.
constexpr double kBytesPerRow = 170.0;
constexpr double kBytesPerColumn = 500.0;
// Walks that may follow one another, each after a refinement or a failed proof.
constexpr int kMaxRounds = 24;
constexpr int kMaxFailures = 6;
// After this many, the trouble lies where the guide has led, and the exact rule starts over.
constexpr int kFailuresOfGuide = 3;
// In units of the walls' distance.
constexpr double kFarOut = 1e3;

}  // namespace

double FaceEngine::bytes_needed(const Matrix& matrix, const Options& options) {
  return sizeof(FaceEngine) + Arms::bytes_needed(matrix.columns()) +
         ScaledMatrix::bytes_needed(matrix, options.threads) + steering_bytes(options) +
         kBytesPerRow * padded(matrix.rows()) + kBytesPerColumn * padded(matrix.columns());
}

FaceEngine::FaceEngine(const Job& job)
    : job_(job),
      face_(job.problem, job.options.threads, job.arena),
      walk_(face_, job),
      guide_(&make_steering(job.options, face_, job.arena)) {}

void FaceEngine::begin(const Changes& changes, bool goes_on) {
  if (!goes_on) {
    face_.tolerances() = {};
    forgivable_ = kForgivable;
    has_left_far_sides_ = false;
    if (face_.clock() > 0) face_.forget_history();
  }
  face_.load(
      {changes.matrix, changes.sides, std::exchange(has_dropped_cost_, false) || changes.cost});
  if (const std::optional<Origin> origin = std::exchange(origin_, {})) {
    if (origin->basis) {
      face_.start_on(*origin->basis);
    } else {
      face_.start_at(origin->point);
    }
    // Sparse problems are nearly always degenerate, so they need not take a zero step to learn it.
    must_perturb_ = face_.walls().matrix().is_sparse();
  }
  walk_.begin();
  must_report_ = true;
  was_hasty_ = false;
  rounds_ = 0;
  if (!goes_on || changes.any()) failures_ = 0;
}

Status FaceEngine::walk() {
  if (!face_.resume(job_.budget)) return job_.budget.reason();
  if (std::exchange(must_perturb_, false)) face_.perturb();
  if (std::exchange(must_report_, false) && !walk_.report()) return job_.budget.reason();

  bool may_be_hasty = !std::exchange(was_hasty_, false);
  for (; rounds_ < kMaxRounds; may_be_hasty = true) {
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
    was_hasty_ = may_be_hasty && claims_at_once(claim);
    if (was_hasty_) return claim;

    face_.refine_all();
    if (face_.has_rising_arm()) continue;
    if (face_.is_feasible()) return Status::optimal;
    if (!forgive_violations()) return Status::infeasible;
    face_.refine_all();
  }
  return Status::inaccurate;
}

// Whether the claim is likely to be proven without a pass over all rows to refine it.
bool FaceEngine::claims_at_once(Status claim) {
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

bool FaceEngine::take_more_care(Status claim, Flaw /*flaw*/) {
  if (was_hasty_) return true;
  if (rounds_ == kMaxRounds || ++failures_ == kMaxFailures) return false;
  if (claim == Status::unbounded || claim == Status::inaccurate) face_.refine_all();
  tighten(claim);
  face_.mark_stale();
  if (failures_ == kFailuresOfGuide && job_.options.fallback) {
    walk_.dismiss_guide();
    face_.start_at({});
  }
  return true;
}

// If the walk had run far out before it found the ray, it starts over: there the rows are lost in
// rounding.
void FaceEngine::drop_cost() {
  face_.drop_cost();
  has_dropped_cost_ = true;
  const double far = kFarOut * face_.walls().unit();
  if (std::ranges::any_of(face_.walls().point(), [&](double x) { return std::abs(x) > far; }))
    face_.start_at({});
}

bool FaceEngine::forgive_violations() {
  const double largest = face_.violations().largest() / face_.walls().unit();
  if (!(largest <= forgivable_)) return false;
  face_.tolerances().feasibility = std::max(face_.tolerances().feasibility, 2.0 * largest);
  return true;
}

void FaceEngine::tighten(Status failed) {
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

void FaceEngine::write_duals(std::span<double> duals) { smm::write_duals(face_, duals); }

void FaceEngine::write_farkas(double noise, std::span<double> farkas) {
  smm::write_farkas(face_, noise, farkas);
}

void FaceEngine::write_ray(double noise, std::span<double> ray) {
  smm::write_ray(face_, walk_.direction(), noise, ray);
}

bool FaceEngine::write_best_point(std::span<double> x) {
  if (face_.is_stale() || !face_.is_feasible()) return false;
  face_.write_unperturbed_point(x);
  return true;
}

}  // namespace smm
