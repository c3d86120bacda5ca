// What a family model needs of LibTorch. Each function throws Error if that fails.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "core/support/stop.hpp"
#include "model/train/basis_list.hpp"
#include "model/train/learning_settings.hpp"

namespace smm {

/// The optimum depends on the inputs only along the directions in which the objective's gradient
/// varies from basis to basis. This finds those, for costs and for sides, from the first of
/// `distinct`, and whitens them.
Reduction reduce(const FamilyData& data, std::span<const std::size_t> distinct, std::uint64_t seed);

/// The model that scores each wall, fitted by cross-entropy; with no epochs, the untrained one.
/// `on_epoch` gets the epoch, counted from 1, and its mean loss. Throws Stopped.
FamilyModel fit_wall_scores(const FamilyData& data, const Reduction& reduction,
                            const LearningSettings& settings, std::uint64_t seed,
                            const StopRequest& should_stop,
                            const std::function<void(int, double)>& on_epoch);

}  // namespace smm
