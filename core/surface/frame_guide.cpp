#include "core/surface/frame_guide.hpp"

#include <cmath>

#include "core/surface/primal_step.hpp"

namespace smm {
namespace {

// Per variable. Collecting the walls of a perturbed vertex takes some short steps in a row.
constexpr int kMaxShortSteps = 4;

}  // namespace

FrameGuide::FrameGuide(DirectionNetwork& network, bool snap, const Face& face, Arena& arena)
    : image_(network.field(), face, arena),
      network_(network),
      snapper_(face, arena),
      snap_(snap),
      wish_(arena.take<double>(face.walls().point().size())) {}

bool FrameGuide::ask_network(const Face& face) {
  image_.take(face);
  image_.from_frame(network_.run(image_.channels(), 1)[0], wish_.data());
  const double length =
      std::sqrt(kernels_.dot(wish_.data(), wish_.data(), face.walls().dimension()));
  if (!std::isnormal(length)) return false;
  for (double& entry : wish_) entry /= length;
  return true;
}

bool FrameGuide::makes_progress(const Face& face, Direction& direction) {
  const int n = face.walls().dimension();
  const double slope = kernels_.dot(image_.axis(n - 1).data(), direction.rates.data(), n);
  if (!(slope > face.tolerances().slope * direction.length)) return false;
  const Step& step = first_wall(face, direction);
  // Algorithm 2 has no notion of a face, so a step that only changes the face is a standstill.
  if (step.is_zero && !snap_) return false;
  if (step.length * direction.length > kShortStep * face.walls().unit()) {
    short_steps_ = 0;
    return true;
  }
  if (short_steps_ == kMaxShortSteps * n) return false;
  ++short_steps_;
  return true;
}

Choice FrameGuide::choose(Face& face, Direction& direction) {
  if (!ask_network(face)) return Choice::stalled;
  const bool is_feasible = snap_ ? snapper_.snap(face, wish_, direction)
                                 : snapper_.follow_literally(face, wish_, direction);
  direction.is_scored = true;
  return is_feasible && makes_progress(face, direction) ? Choice::direction : Choice::stalled;
}

}  // namespace smm
