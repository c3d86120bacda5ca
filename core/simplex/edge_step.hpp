#pragma once

#include "core/simplex/outcome.hpp"
#include "core/simplex/vertex.hpp"

namespace smm {

/// One step of the primal walk between vertices: along the slot's edge arm to the first wall. The
/// vertex must be feasible, and stays so. Adds the entries that it has passed over to `entries`.
Outcome take_edge_step(Vertex& vertex, int slot, int& entries);

}  // namespace smm
