#pragma once

#include <string_view>
#include <vector>

#include "cli/recipe/recipe.hpp"
#include "cli/recipe/section.hpp"

namespace smm::config {

/// One [[problems]] table. Its `path` starts from the folder of `config_path`.
Family read_problems(const Section& section, std::string_view config_path);

/// The [[evaluation]] tables or, where there are none, a set for each family of the recipe.
std::vector<EvaluationSet> read_evaluation(const Section& top, const Recipe& recipe);

/// Refuses a family whose problems a fixed-frame field could not image.
void require_fit(const Section& section, const Family& family, const Field& field);

}  // namespace smm::config
