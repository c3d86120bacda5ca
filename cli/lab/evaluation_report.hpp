#pragma once

#include <span>
#include <string>

#include "lab/evaluation.hpp"

namespace smm::cli {

struct NamedScores {
  std::string name;
  SetScores set;
};

std::string evaluation_text(std::span<const Contender> contenders,
                            std::span<const NamedScores> sets);
std::string evaluation_json(std::span<const Contender> contenders,
                            std::span<const NamedScores> sets);

}  // namespace smm::cli
