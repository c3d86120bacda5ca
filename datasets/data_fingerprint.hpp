#pragma once

#include "core/support/fingerprint.hpp"
#include "datasets/reader.hpp"

namespace smm {

/// Adds every array that the samples hold.
void add_samples(Fingerprint& fingerprint, const DatasetHeader& header, const Samples& samples);

/// Of the header, the size and evenly spaced blocks: all of a small dataset, and a bounded part of
/// a large one. Throws Error.
Fingerprint spot_fingerprint(DatasetReader& reader);

}  // namespace smm
