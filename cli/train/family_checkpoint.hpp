#pragma once

#include <string>
#include <vector>

#include "infer/learn/network_progress.hpp"

namespace smm::cli {

/// `run` is the fingerprint of all that the training depends on. Both throw Error; the second also
/// for the checkpoint of another run.
void write_family_checkpoint(const std::string& path, const std::vector<NetworkProgress>& networks,
                             const std::string& run);
std::vector<NetworkProgress> read_family_checkpoint(const std::string& path,
                                                    const std::string& run);

}  // namespace smm::cli
