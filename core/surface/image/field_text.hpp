#pragma once

#include <string>
#include <string_view>

#include "core/surface/image/field.hpp"

namespace smm {

/// The field as models and datasets store it: "face arms=4", or
/// "cruciform dimension=3 density=5 spacing=0.1". Fields with equal texts give equal images.
std::string field_text(const Field& field);

/// The inverse of field_text. Throws Error for any other text, and for a field that is not valid.
Field parse_field(std::string_view text);

}  // namespace smm
