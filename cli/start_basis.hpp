// The basis in the JSON of an earlier solve.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "smm/basis.hpp"
#include "smm/problem.hpp"

namespace smm::cli {

/// Names that only the basis or only the problem has make a warning. Throws Error for other faults.
Basis basis_from_json(const nlohmann::json& basis, const std::string& path, const Problem& problem,
                      std::vector<std::string>& warnings);

/// The basis, if a walk that begins on it begins at x. At a degenerate vertex it says more than x.
std::optional<Basis> basis_at(std::span<const double> x, Basis basis, const Problem& problem);

}  // namespace smm::cli
