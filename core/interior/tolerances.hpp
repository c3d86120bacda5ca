// Every tolerance of the interior-point method. They hold in the scaled problem, whose typical cost
// and side are 1.
#pragma once

namespace smm::interior {

/// A pivot that has cancelled to this share of its first value is rounding.
inline constexpr double kLeastPivotShare = 1e-15;
/// Added to each diagonal, so that dependent rows and free variables have pivots. A row also gains
/// the second share of its own.
inline constexpr double kRegularisation = 1e-12;
inline constexpr double kRelativeRegularisation = 1e-14;
/// A solve may miss the rows by this share of their residuals, or of the mean product. That counts
/// as no more than the second.
inline constexpr double kSolveAccuracy = 0.01;
inline constexpr double kLargestSolveScale = 1e-4;

// Of the error, which is the sum of the relative residuals and the relative gap.

/// The method ends here. The crossover needs the last digits to tell zeros from small values.
inline constexpr double kOptimal = 1e-10;
/// Below this, rounding soon stops all progress.
inline constexpr double kNearEnd = 1e-6;
/// Above this, a basis from the iterate is no better than the plain start.
inline constexpr double kWorthCrossing = 1e-3;

}  // namespace smm::interior
