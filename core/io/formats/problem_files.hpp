#pragma once

#include <string>
#include <vector>

namespace smm {

/// The paths of the problems directly in a folder, sorted: its MPS and LP files and the first file
/// of each MTX set, gzipped or not. Throws Error if the folder cannot be read.
std::vector<std::string> problem_files(const std::string& folder);

/// All that reading the problem at `path` depends on: that file and, for an MTX set, its parts.
std::vector<std::string> files_of_problem(const std::string& path);

/// The same for `path` or, if it is a folder, for each of its problems. Throws as problem_files.
std::vector<std::string> files_of_problems(const std::string& path);

}  // namespace smm
