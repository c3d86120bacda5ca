#pragma once

#include <string>
#include <string_view>

#include "datasets/samples.hpp"

namespace smm::plot {

/// As SVG: the image and the label of the first of the samples.
std::string sample_picture(const Field& field, const Samples& samples, std::string_view title);

}  // namespace smm::plot
