// What the tests of the paper's fields share.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "core/surface/face.hpp"
#include "model/network.hpp"
#include "smm/solver.hpp"

namespace smm::test {

inline Problem example(const std::string& name) {
  return read_problem(SMM_SOURCE_DIR "/examples/" + name);
}

/// A face that stands at a point of a problem whose bounds are filled in.
struct Standpoint {
  Standpoint(Problem whole, const std::vector<double>& x)
      : problem(std::move(whole)), face(problem, 1, arena) {
    face.load({true, true, true});
    face.start_at(x);
    Budget budget;
    face.resume(budget);
  }

  Problem problem;
  Arena arena;
  Face face;
};

/// Options with an untrained network for a fixed frame.
inline Options framed(FieldKind kind, int dimension, std::uint64_t seed) {
  Options options;
  options.model = make_model(untrained_network({.kind = kind, .dimension = dimension, .density = 3},
                                               std::vector{8}, seed));
  return options;
}

}  // namespace smm::test
