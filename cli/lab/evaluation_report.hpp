#pragma once

#include <span>
#include <string>

#include "cli/evaluation/apex_evaluation.hpp"
#include "cli/evaluation/evaluation.hpp"

namespace smm::cli {

struct NamedScores {
  std::string name;
  SetScores set;
};

std::string evaluation_text(std::span<const Contender> contenders,
                            std::span<const NamedScores> sets, std::span<const StartScores> starts);
std::string evaluation_json(std::span<const Contender> contenders,
                            std::span<const NamedScores> sets, std::span<const StartScores> starts);

}  // namespace smm::cli
