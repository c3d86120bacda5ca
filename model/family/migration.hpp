#pragma once

#include "model/family/tensor_reader.hpp"

namespace smm {

/// A family of model format 2, as one whose network reads the scenario's entries and that takes no
/// looks. It predicts the same sides. `family` comes with its shape and its least drift.
FamilyModel migrated(const TensorReader& reader, FamilyModel family);

}  // namespace smm
