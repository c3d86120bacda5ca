#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/formats/source.hpp"
#include "smm/problem.hpp"

namespace smm {

/// Reads a vector: a line "length 1", then the values. A magnitude of 1e30 or more comes back as
/// infinity. `name` is for messages. Throws Error.
std::vector<double> parse_mtx_vector(std::string_view text, std::string_view name);

/// One of the vectors of an MTX set.
struct MtxPart {
  std::string text;
  std::string name;
};

/// Reads an MTX set from its matrix. `load` fetches the parts "_b", "_c", "_lo" and "_hi".
/// Throws Error.
Problem parse_mtx_set(Source& matrix, const std::function<MtxPart(std::string_view)>& load);

}  // namespace smm
