// Every tolerance of the proof checker. They hold in the user's own units.
#pragma once

namespace smm::proof {

/// A point may miss a side by this, times 1 + |side|.
inline constexpr double kFeasibility = 1e-8;
/// A sum is trusted to this share of the magnitudes of its terms, and no further.
inline constexpr double kRounding = 1e-12;
/// A reduced cost, or a product with a Farkas vector or ray, that has cancelled to this share of
/// its terms is zero.
inline constexpr double kCancellation = 1e-9;
/// So is a reduced cost below this; in proportion less where all costs are below 1.
inline constexpr double kNegligibleCost = 1e-12;
inline constexpr double kLenientCost = 1e-8;
/// But not unless it is below this share of the column's own cost: a tiny cost is data.
inline constexpr double kOwnCostShare = 1e-3;
/// The objective may differ from the duals' bound by this, times 1 + |objective|.
inline constexpr double kGap = 1e-8;
/// Sides that cross by less than this share of their size are equal.
inline constexpr double kCrossing = 1e-9;

}  // namespace smm::proof
