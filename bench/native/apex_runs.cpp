// The problems that the start network has not seen, and the looks that need no training.
#include "generator/dense_kinds.hpp"
#include "model/apex_weights.hpp"

namespace smm::bench {
extern "C" {

/// Null after the last.
const char* bench_held_out_name(int kind) {
  return kind < std::ssize(held_out_kinds()) ? held_out_kinds()[kind].name.data() : nullptr;
}

Problem* bench_held_out_problem(int kind, int order, int seed) {
  Random random(seed);
  const DenseKind& chosen = held_out_kinds()[kind];
  return new Problem(chosen.draw(order, chosen.least_aspect, random));
}

/// The shipped model, with the best fixed scalars in place of its start network.
Model* bench_untrained_looks() {
  Network network = shipped_network();
  set_control_apex(network, 0);
  return new Model(make_model(std::move(network)));
}

}  // extern "C"
}  // namespace smm::bench
