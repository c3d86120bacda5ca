#include "infer/guides.hpp"

#include "model/forward.hpp"

namespace smm {

Steering& make_steering(const Options& options, const Face& face, Arena& arena) {
  if (options.guide == Guide::exact) return arena.make<ExactRule>();
  if (options.guide == Guide::edge) return arena.make<EdgeRule>(face, arena);
  auto& network = arena.make<Forward>(packed_network_of(options.model), arena);
  return steer_by_network(network, options.snap, face, arena);
}

double steering_bytes(const Options& options) {
  if (options.guide != Guide::network) return 0.0;
  return sizeof(Forward) + Forward::bytes_needed(packed_network_of(options.model));
}

}  // namespace smm
