#pragma once

namespace smm::cli {

/// A program that lies beside smm.
struct Sibling {
  const char* name;
  const char* how_to_build;
};

inline constexpr Sibling kLab{"smm-lab", "HDF5, toml++ and -DSMM_BUILD_LAB=ON"};
inline constexpr Sibling kTrainer{"smm-train", "LibTorch and -DSMM_BUILD_TRAINER=ON"};

/// Replaces this process by the sibling, with the same arguments. Throws Error if it cannot.
[[noreturn]] void hand_over(const Sibling& sibling, char** argv);

}  // namespace smm::cli
