#pragma once

#include <cstdint>

namespace smm {

struct DatasetSettings {
  std::int64_t samples = 100'000;
  int shards = 64;  ///< Under MPI: about how many files share them. It does not change the data.
};

}  // namespace smm
