#include "core/io/formats/mps_card.hpp"

#include <algorithm>
#include <utility>

#include "core/io/encoding.hpp"
#include "core/io/formats/words.hpp"

namespace smm {
namespace {

constexpr std::array<std::pair<std::string_view, MpsSection>, 23> kSections{{
    {"name", MpsSection::name},
    {"objsense", MpsSection::sense},
    {"objsens", MpsSection::sense},
    {"objname", MpsSection::objective_name},
    {"rows", MpsSection::rows},
    {"lazycons", MpsSection::rows},
    {"usercuts", MpsSection::rows},
    {"columns", MpsSection::columns},
    {"rhs", MpsSection::rhs},
    {"ranges", MpsSection::ranges},
    {"bounds", MpsSection::bounds},
    {"quadobj", MpsSection::quadratic},
    {"qmatrix", MpsSection::quadratic},
    {"qsection", MpsSection::quadratic},
    {"qcmatrix", MpsSection::quadratic},
    {"csection", MpsSection::quadratic},
    {"sos", MpsSection::discrete},
    {"sets", MpsSection::discrete},
    {"indicators", MpsSection::discrete},
    {"gencons", MpsSection::discrete},
    {"pwlobj", MpsSection::discrete},
    {"endata", MpsSection::end},
    {"enddata", MpsSection::end},
}};

// The fixed format's fields: type, name, name, value, name, value. Each runs up to the next.
constexpr std::array<std::size_t, 6> kFieldWidths{4, 10, 10, 15, 10, std::string_view::npos};
constexpr std::size_t kNameWidth = 8;
using FixedFields = std::array<std::string_view, kFieldWidths.size()>;

enum class Unit { byte, character };

std::string_view take_field(std::string_view& rest, std::size_t width, Unit unit) {
  if (unit == Unit::byte) return take_front(rest, width);
  std::size_t length = 0;
  for (; width > 0 && length < rest.size(); --width) {
    ++length;
    while (length < rest.size() && is_continuation(rest[length])) ++length;
  }
  return take_front(rest, length);
}

bool is_one_word(std::string_view field) { return field.find(' ') == std::string_view::npos; }

// Fails if a word runs from one field into the next.
std::optional<FixedFields> cut(std::string_view rest, Unit unit) {
  FixedFields fields;
  for (std::size_t k = 0; k < fields.size(); ++k) {
    const std::string_view field = take_field(rest, kFieldWidths[k], unit);
    if (!rest.empty() && !is_blank(field.back()) && !is_blank(rest.front())) return std::nullopt;
    fields[k] = trim(field);
  }
  return fields;
}

bool suits(const FixedFields& fields, MpsSection section) {
  const auto& [type, name, row, value, row2, value2] = fields;
  if (!is_one_word(type) || !is_one_word(value) || !is_one_word(value2)) return false;
  if (section == MpsSection::rows) {
    return !type.empty() && !name.empty() && row.empty() && value.empty() && row2.empty();
  }
  if (row.empty()) return false;
  if (section == MpsSection::bounds) return !type.empty() && row2.empty() && value2.empty();
  if (is_keyword(row, "'marker'")) return type.empty();
  return type.empty() && !value.empty() && row2.empty() == value2.empty();
}

// Programs count columns in bytes; editors and other encodings count characters.
std::optional<FixedFields> fixed_fields(std::string_view line, MpsSection section) {
  for (const Unit unit : {Unit::byte, Unit::character}) {
    const auto fields = cut(line, unit);
    if (fields && suits(*fields, section)) return fields;
  }
  return std::nullopt;
}

// A "$" in place of the third or fifth field begins a comment, unless a name begins so.
std::string_view without_comment(std::string_view line, MpsSection section) {
  const std::size_t first = section == MpsSection::rows ? kNameWidth : 3 * kNameWidth;
  return line.substr(0, line.find(" $", first));
}

bool holds_data(MpsSection section) {
  return section >= MpsSection::rows && section <= MpsSection::bounds;
}

}  // namespace

MpsCard split_free(std::string_view line) {
  MpsCard card{.line = line, .fields = {}};
  while (card.size < MpsCard::kMaxFields) {
    const std::string_view word = take_word(line);
    if (word.empty()) break;
    card.fields[card.size++] = word;
  }
  return card;
}

std::optional<MpsCard> split_fixed(std::string_view line, MpsSection section) {
  if (!holds_data(section) || trim_back(line).find('\t') != std::string_view::npos) {
    return std::nullopt;
  }
  auto fields = fixed_fields(line, section);
  if (!fields) fields = fixed_fields(without_comment(line, section), section);
  if (!fields) return std::nullopt;
  MpsCard card{.line = line, .fields = {}};
  for (const std::string_view field : *fields) {
    if (!field.empty()) card.fields[card.size++] = field;
  }
  return card;
}

// Data may begin in the first column and headers may be indented, so the fields decide: a column
// or a set can be named RHS.
std::optional<MpsSection> section_opened_by(const MpsCard& card, MpsSection current) {
  const bool indented = is_blank(card.line.front());
  if (holds_data(current) && indented && card.size > 1) return std::nullopt;
  const auto* const found =
      std::find_if(kSections.begin(), kSections.end(),
                   [&](const auto& known) { return is_keyword(card[0], known.first); });
  if (found == kSections.end()) return std::nullopt;
  const MpsSection section = found->second;
  if (card.size == 1 || !holds_data(current) || is_keyword(card[0], "csection")) return section;
  // No row has a keyword for its type, so that is a lazy section with its level.
  if (card.size == 2 && (section != current || section == MpsSection::rows)) return section;
  return std::nullopt;
}

bool is_fixed_with_spaces(std::string_view text) {
  bool has_spaces = false;
  MpsSection section = MpsSection::start;
  while (!text.empty() && section != MpsSection::end) {
    const std::string_view line = take_line(text);
    if (trim_front(line).empty() || line.front() == '*') continue;
    const auto card = split_fixed(line, section);
    if (card) {
      has_spaces =
          has_spaces || !std::all_of(card->fields.begin(), card->fields.end(), is_one_word);
    } else if (const auto next = section_opened_by(split_free(line), section)) {
      section = *next;
    } else if (holds_data(section) && !trim_front(line).starts_with('*')) {
      return false;
    }
  }
  return has_spaces;
}

bool has_blank_name(std::string_view line) {
  return trim_front(line.substr(0, kFieldWidths[0] + kNameWidth)).empty();
}

void fail_form(const Source& source, const MpsCard& card, std::string_view form) {
  source.fail(card.line,
              "expected \"{}\" but found {} (a name may hold spaces only if all lines keep to the "
              "fixed columns)",
              form, quote(trim(card.line)));
}

}  // namespace smm
