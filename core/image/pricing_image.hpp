#pragma once

#include "core/image/pricing_channels.hpp"
#include "core/surface/small/small_tableau.hpp"
#include "core/surface/vertex/vertex.hpp"

namespace smm {

/// What a network sees of a step between vertices: the best few candidates, and of each only what
/// pricing knows already, so that it costs no solve and no pass. Nothing in it depends on the
/// problem's size or units, and nothing comes from the optimum.
///
/// Returns how many candidates are shown: the best one, and those that are not far behind. If that
/// is 1, there is no choice, and the image is not taken.
int take_pricing_image(const Vertex& vertex, const Candidates& candidates, int best, bool is_dual,
                       PricingImage& image);
int take_pricing_image(const SmallTableau& tableau, int best, PricingImage& image);

}  // namespace smm
