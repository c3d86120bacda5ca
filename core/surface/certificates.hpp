#pragma once

#include <span>

#include "core/surface/face.hpp"

// Reads proofs off a face, in the user's units, for the checker to judge. Entries below `noise`,
// relative to the largest in scaled units, become zero.
namespace smm {

/// The face must be feasible, with no rising arm, and the duals must come as zeros.
void write_duals(const Face& face, std::span<double> duals);

/// The face must be infeasible, with no rising arm.
void write_farkas(const Face& face, double noise, std::span<double> farkas);

void write_ray(const Face& face, const Direction& direction, double noise, std::span<double> ray);

}  // namespace smm
