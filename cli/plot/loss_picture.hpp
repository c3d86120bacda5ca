#pragma once

#include <string>

#include "model/train/history.hpp"

namespace smm::plot {

/// As SVG: the losses and the validation cosine by epoch, and the epoch that is kept.
std::string loss_picture(const History& history);

}  // namespace smm::plot
