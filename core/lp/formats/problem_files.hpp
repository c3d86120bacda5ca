#pragma once

#include <string>
#include <vector>

namespace smm {

/// The paths of the problems directly in a folder, sorted: its MPS and LP files and the first file
/// of each MTX set, gzipped or not. Throws Error if the folder cannot be read.
std::vector<std::string> problem_files(const std::string& folder);

}  // namespace smm
