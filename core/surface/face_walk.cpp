#include "core/surface/face_walk.hpp"

#include <algorithm>

#include "core/surface/primal_step.hpp"

namespace smm {
namespace {

// A walk can zigzag along a ray in ever longer steps. It must end before its point overflows.
constexpr double kLongestStep = 1e150;
// Beyond one per variable, this many steps of length zero in a row are taken for a cycle.
constexpr int kExtraZeroSteps = 50;

}  // namespace

FaceWalk::FaceWalk(Face& face, const Job& job, Fallback fallback)
    : face_(face),
      budget_(job.budget),
      fallback_(fallback),
      direction_(make_direction(face, job.arena)),
      reported_point_(job.arena.take<double>(face.walls().dimension())),
      patience_(patience_for(face.walls().rows(), face.walls().dimension())) {}

bool FaceWalk::guide_has_stalled() const {
  return fallback_ != Fallback::needless &&
         (is_dismissed_ || budget_.steps().total >= patience_ ||
          zero_steps_ > face_.walls().dimension() + kExtraZeroSteps);
}

bool FaceWalk::report() {
  if (!budget_.wants_points()) return true;
  face_.write_point(reported_point_);
  return budget_.report({reported_point_, face_.active().size(), face_.is_feasible()});
}

Status FaceWalk::run(Steering& guide) {
  while (face_.has_rising_arm()) {
    if (!budget_.allows_step()) return budget_.reason();

    direction_.clear();
    Choice choice = guide_has_stalled() ? Choice::stalled : guide.choose(face_, direction_);
    const bool falls_back = choice == Choice::stalled;
    if (falls_back) {
      if (fallback_ == Fallback::stop) return Status::stalled;
      choice = exact_rule_.choose(face_, direction_);
    }
    // Even where the fallback finds that the point is optimal, the guide has had help.
    const bool is_step = choice == Choice::direction || falls_back;
    budget_.note_scoring(is_step && direction_.is_scored);
    if (is_step) budget_.count_step(face_.is_feasible(), falls_back);

    if (choice == Choice::direction) {
      const Step step = farthest_step(face_, direction_);
      if (step.is_unbounded()) return face_.is_feasible() ? Status::unbounded : Status::inaccurate;
      if (!(step.length < kLongestStep)) return Status::inaccurate;
      advance(face_, direction_, step);
      budget_.add_work(face_.take_work());
      zero_steps_ = step.is_zero ? zero_steps_ + 1 : 0;
      if (step.is_zero) face_.perturb();
    }
    if (face_.is_stale() && !face_.resume(budget_)) return budget_.reason();
    if (is_step && !report()) return budget_.reason();
  }
  zero_steps_ = 0;
  return face_.is_feasible() ? Status::optimal : Status::infeasible;
}

}  // namespace smm
