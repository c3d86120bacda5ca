// The LP format allows almost any character in a name, so what people type as arithmetic, lists or
// comments can pass for names. These tell the two apart.
#pragma once

#include <string_view>

#include "core/io/formats/name_index.hpp"
#include "core/io/formats/source.hpp"

namespace smm {

/// How many more "(" than ")" the name holds.
int open_brackets(std::string_view name);

/// Whether the name is the rest of "2(x + y)", "1,5" or "1/2", if it follows a number.
bool is_arithmetic(std::string_view name);

/// Whether its writer may have meant arithmetic, as in "x/2".
bool may_be_arithmetic(std::string_view name);

/// Whether the typed dialect would take the name for a comment, or cut its last letter off.
bool looks_typed(std::string_view name);
void warn_if_typed(Source& source, std::string_view name);

/// Whether the name is those of several columns, with commas between them.
bool is_list_of(std::string_view name, const NameIndex& columns);

}  // namespace smm
