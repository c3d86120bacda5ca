#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "core/io/formats/source.hpp"

namespace smm {

enum class MpsSection {
  start,
  name,
  sense,
  objective_name,
  rows,
  columns,
  rhs,
  ranges,
  bounds,
  quadratic,
  discrete,  ///< Special ordered sets, indicators and the like.
  end,
};

/// The fields of one line of an MPS file, without the blank ones.
struct MpsCard {
  /// One more than a valid line has, so that an excess shows.
  static constexpr std::size_t kMaxFields = 6;

  std::string_view line;
  std::array<std::string_view, kMaxFields> fields;
  std::size_t size = 0;

  std::string_view operator[](std::size_t k) const { return fields[k]; }
};

/// Cuts the line at blanks.
MpsCard split_free(std::string_view line);

/// Cuts the line at the columns of the fixed format, if it keeps to them.
std::optional<MpsCard> split_fixed(std::string_view line, MpsSection section);

/// The section that this line opens, when met in the current one.
std::optional<MpsSection> section_opened_by(const MpsCard& card, MpsSection current);

/// Whether every line keeps to the fixed columns, and some name then holds a space.
bool is_fixed_with_spaces(std::string_view text);

/// Whether a line's first field is blank in the fixed format, which repeats the one above.
bool has_blank_name(std::string_view line);

/// Fails for a line whose fields do not have the given form.
[[noreturn]] void fail_form(const Source& source, const MpsCard& card, std::string_view form);

}  // namespace smm
