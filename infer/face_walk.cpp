#include "infer/face_walk.hpp"

#include <algorithm>

#include "core/lp/row_product.hpp"
#include "core/surface/primal_step.hpp"

namespace smm {
namespace {

// A walk can zigzag along a ray in ever longer steps. It must end before its point overflows.
constexpr double kLongestStep = 1e150;
// Beyond one per variable, this many steps of length zero in a row are taken for a cycle.
constexpr int kExtraZeroSteps = 50;

}  // namespace

FaceWalk::FaceWalk(Face& face, const Job& job)
    : face_(face),
      job_(job),
      direction_(make_direction(face, job.arena)),
      reported_point_(job.arena.take<double>(face.walls().dimension())),
      patience_(patience_for(face.walls().rows(), face.walls().dimension())) {}

bool FaceWalk::guide_has_stalled() const {
  return job_.options.guide != Guide::exact &&
         (is_dismissed_ || job_.budget.steps().total >= patience_ ||
          zero_steps_ > face_.walls().dimension() + kExtraZeroSteps);
}

bool FaceWalk::report() {
  if (!job_.options.on_step) return true;
  face_.write_point(reported_point_);
  return job_.budget.report({job_.budget.steps(), reported_point_,
                             objective_value(job_.problem, reported_point_), face_.is_feasible(),
                             face_.active().size()});
}

Status FaceWalk::run(Steering& guide) {
  Budget& budget = job_.budget;
  while (face_.has_rising_arm()) {
    if (!budget.allows_step()) return budget.reason();

    direction_.clear();
    Choice choice = guide_has_stalled() ? Choice::stalled : guide.choose(face_, direction_);
    const bool falls_back = choice == Choice::stalled;
    if (falls_back) {
      if (!job_.options.fallback) return Status::stalled;
      choice = exact_rule_.choose(face_, direction_);
    }
    // Even where the fallback finds that the point is optimal, the guide has had help.
    const bool is_step = choice == Choice::direction || falls_back;
    budget.note_scoring(is_step && direction_.is_scored);
    if (is_step) budget.count_step(face_.is_feasible(), falls_back);

    if (choice == Choice::direction) {
      const Step step = farthest_step(face_, direction_);
      if (step.is_unbounded()) return face_.is_feasible() ? Status::unbounded : Status::inaccurate;
      if (!(step.length < kLongestStep)) return Status::inaccurate;
      advance(face_, direction_, step);
      budget.add_work(face_.take_work());
      zero_steps_ = step.is_zero ? zero_steps_ + 1 : 0;
      if (step.is_zero) face_.perturb();
    }
    if (face_.is_stale() && !face_.resume(budget)) return budget.reason();
    if (is_step && !report()) return budget.reason();
  }
  zero_steps_ = 0;
  return face_.is_feasible() ? Status::optimal : Status::infeasible;
}

}  // namespace smm
