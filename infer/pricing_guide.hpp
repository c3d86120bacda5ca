#pragma once

#include "infer/vertex_guide.hpp"
#include "smm/solver.hpp"

namespace smm {

/// Whether the model has a pricing network. One that has none steers only the walk over faces.
bool steers_vertices(const Model& model);

/// The steering that the options ask for, in the arena; null for the rules.
VertexSteering* make_vertex_steering(const Options& options, Budget& budget, Arena& arena);

}  // namespace smm
