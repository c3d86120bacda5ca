#include "infer/pricing_guide.hpp"
namespace smm {
bool steers_vertices(const Model&) { return false; }
VertexSteering* make_vertex_steering(const Options&, Budget&, Arena&) { return nullptr; }
}  // namespace smm
