#include "core/surface/steered_walk.hpp"

#include <utility>

#include "core/lp/validation.hpp"

namespace smm {

SteeredWalk::SteeredWalk(Problem problem)
    : problem_(validated(std::move(problem))),
      engine_({problem_, budget_, arena_}, 1, Fallback::needless) {}

void SteeredWalk::run(std::span<const double> start, Steering& guide) {
  budget_.begin(Budget::Clock::now(),
                {.steps = patience_for(problem_.matrix.rows(), problem_.matrix.columns())});
  engine_.steer_by(guide);
  engine_.start(Changes::all(), {.point = start});
  engine_.walk();
}

}  // namespace smm
