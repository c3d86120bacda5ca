#pragma once

#include <span>
#include <string>
#include <string_view>

namespace smm::config {

/// Help for a word that is none of `names`: `did you mean "epochs"?` if one of them is near it,
/// and otherwise the whole list.
std::string suggestion(std::string_view word, std::span<const std::string_view> names);

}  // namespace smm::config
