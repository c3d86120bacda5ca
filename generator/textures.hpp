// Random dense matrices, as drafts without sides, bounds or costs.
#pragma once

#include "generator/dense_draft.hpp"

namespace smm {

enum class Texture { normal, holed, factors, smooth, uniform, heavy_tailed, stretched };

DenseDraft textured(int rows, int columns, Texture texture, Random& random);
/// But for the stretched one.
DenseDraft any_texture(int rows, int columns, Random& random);
/// Any texture, which may also be non-negative, spiked, nearly of low rank, or smooth from row to
/// row.
DenseDraft any_structure(int rows, int columns, Random& random);

}  // namespace smm
