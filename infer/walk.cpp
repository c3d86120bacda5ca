#include "infer/walk.hpp"

#include <algorithm>

namespace smm {
namespace {

// A guide that has taken this many steps per variable and row is creeping; good ones take about 1.
constexpr std::int64_t kPatiencePerWall = 30;
constexpr std::int64_t kLeastPatience = 1000;
// Only rounding keeps the exact rule going for this many times as long.
constexpr std::int64_t kExactPatience = 4;
// Beyond one per variable, this many steps of length zero in a row are taken for a cycle.
constexpr int kExtraZeroSteps = 50;
// A factorisation that is cut off is lost, so a tight time limit lets short ones finish.
constexpr double kGraceSeconds = 0.1;

}  // namespace

Walk::Walk(Face& face, const Options& options, const ProofChecker& checker, Arena& arena)
    : face_(face),
      options_(options),
      checker_(checker),
      direction_(make_direction(face, arena)),
      reported_point_(arena.take<double>(face.walls().dimension())),
      abort_([this] { return is_past(options_.time_limit + kGraceSeconds); }) {
  const std::int64_t n = face.walls().dimension();
  const std::int64_t rows = std::min<std::int64_t>(face.walls().total_rows(), 10 * n);
  patience_ = kLeastPatience + kPatiencePerWall * (n + rows);
}

void Walk::begin(Clock::time_point start) {
  start_ = start;
  steps_ = {};
  is_dismissed_ = false;
}

bool Walk::is_past(double seconds) const {
  if (seconds == kInfinity) return false;
  const std::chrono::duration<double> elapsed = Clock::now() - start_;
  return face_.walls().team().max(elapsed.count()) >= seconds;
}

std::optional<Status> Walk::reached_limit() const {
  if (steps_.total >= options_.step_limit.value_or(kExactPatience * patience_))
    return Status::step_limit;
  if (is_past(options_.time_limit)) return Status::time_limit;
  return std::nullopt;
}

bool Walk::guide_has_stalled() const {
  return options_.guide != Guide::exact &&
         (is_dismissed_ || steps_.total >= patience_ ||
          zero_steps_ > face_.walls().dimension() + kExtraZeroSteps);
}

bool Walk::report() {
  if (!options_.on_step) return true;
  face_.write_point(reported_point_);
  const Arms& arms = face_.arms();
  const bool go_on =
      options_.on_step({steps_, reported_point_, checker_.objective(reported_point_),
                        face_.is_feasible(), arms.dimension() - arms.face_dimension()});
  return face_.walls().team().max(go_on ? 0.0 : 1.0) == 0.0;
}

Status Walk::run(Steering& guide) {
  while (face_.has_rising_arm()) {
    if (const std::optional<Status> limit = reached_limit()) return *limit;

    direction_.clear();
    Choice choice = guide_has_stalled() ? Choice::stalled : guide.choose(face_, direction_);
    const bool falls_back = choice == Choice::stalled;
    if (falls_back) {
      if (!options_.fallback) return Status::stalled;
      choice = exact_rule_.choose(face_, direction_);
    }
    // Even where the fallback finds that the point is optimal, the guide has had help.
    if (choice == Choice::direction || falls_back) {
      ++steps_.total;
      steps_.feasibility += face_.is_feasible() ? 0 : 1;
      steps_.fallback += falls_back ? 1 : 0;
    }

    if (choice == Choice::direction) {
      const Step step = face_.farthest_step(direction_);
      if (step.is_unbounded()) return face_.is_feasible() ? Status::unbounded : Status::inaccurate;
      face_.advance(direction_, step);
      zero_steps_ = step.is_zero ? zero_steps_ + 1 : 0;
      if (step.is_zero) face_.perturb();
    }
    if (face_.is_stale() && !face_.resume(abort_)) return Status::time_limit;
    if ((choice == Choice::direction || falls_back) && !report()) return Status::interrupted;
  }
  zero_steps_ = 0;
  return face_.is_feasible() ? Status::optimal : Status::infeasible;
}

}  // namespace smm
