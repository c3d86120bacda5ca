#pragma once

#include "core/image/pricing_channels.hpp"
#include "core/surface/small/small_tableau.hpp"
#include "core/surface/vertex/vertex.hpp"

namespace smm {

/// Whether those close lanes leave a choice. A step costs little more than the network does, so
/// that gets only the close calls. This also bounds what a bad network can cost.
inline bool is_close_call(unsigned lanes) { return (lanes & (lanes - 1)) != 0; }

/// What a network sees of a step between vertices: the best few candidates, and of each only what
/// pricing knows already, so that it costs no solve and no pass. Nothing in it depends on the
/// problem's size or units, and nothing comes from the optimum.
void take_pricing_image(const Vertex& vertex, const Candidates& candidates, int best,
                        unsigned shown, bool is_dual, PricingImage& image);
void take_pricing_image(const SmallTableau& tableau, int best, PricingImage& image);

}  // namespace smm
