#pragma once

#include <cstdint>
#include <vector>

#include "datasets/reader.hpp"

namespace smm {

struct DatasetSummary {
  std::uint64_t problems = 0;  ///< Those that gave a sample.
  int min_variables = 0;
  int max_variables = 0;
  std::vector<std::uint64_t> by_active_rows;  ///< The samples with 0, 1, ... active rows.
};

/// Reads the whole dataset, a block at a time, and so finds any damage. Throws Error.
DatasetSummary summarize(DatasetReader& reader);

}  // namespace smm
