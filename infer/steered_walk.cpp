#include "infer/steered_walk.hpp"

#include <utility>

#include "core/lp/validation.hpp"

namespace smm {
namespace {

Options without_network() {
  Options options;
  options.guide = Guide::exact;
  return options;
}

}  // namespace

SteeredWalk::SteeredWalk(Problem problem)
    : problem_(validated(std::move(problem))),
      options_(without_network()),
      budget_(options_),
      checker_(problem_, arena_),
      engine_({problem_, options_, budget_, checker_, arena_, {}}) {}

void SteeredWalk::run(std::span<const double> start, Steering& guide) {
  budget_.begin(Budget::Clock::now(),
                patience_for(problem_.matrix.rows(), problem_.matrix.columns()));
  engine_.steer_by(guide);
  engine_.start({.point = start});
  engine_.begin(Changes::all(), false);
  engine_.walk();
}

}  // namespace smm
