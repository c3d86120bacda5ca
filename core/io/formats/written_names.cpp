#include "core/io/formats/written_names.hpp"

#include <algorithm>

#include "core/io/encoding.hpp"
#include "core/io/formats/words.hpp"
#include "core/support/stop_scope.hpp"

namespace smm {
namespace {

// CPLEX and GLPK read 255 bytes. The rest is for a prefix and a suffix.
constexpr std::size_t kLongestName = 240;
constexpr std::string_view kLpSigns = "_.!#$%&(),?@{}|~";

bool is_letter(char c) { return to_lower(c) >= 'a' && to_lower(c) <= 'z'; }

// The bytes of the first character, or 1 if they are not UTF-8.
std::size_t character_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const std::size_t length = lead < 0xC2 || lead > 0xF4 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (length == 1 || length > text.size()) return 1;
  const std::string character = "_" + std::string(text.substr(0, length));
  return to_utf8(character, "a name") == character ? length : 1;
}

// Beyond ASCII, letters stay; but the readers take some signs for blanks or operators.
bool is_portable(std::string_view character, Format format) {
  const char c = character[0];
  if (character.size() > 1) {
    return c != '\xC2' && c != '\xE2' && character != "×" && character != "\u3000" &&
           character != "\uFEFF";
  }
  if (format == Format::mps) return c > ' ' && c < '\x7F';
  return is_letter(c) || is_digit(c) || kLpSigns.find(c) != std::string_view::npos;
}

bool needs_prefix_in_mps(std::string_view name) {
  return name.find_first_of("*$#'\"") == 0 ||
         is_keyword(name, "name", "objsense", "objname", "rows", "columns", "rhs", "ranges",
                    "bounds", "endata", "marker", "qsection", "qcmatrix", "csection");
}

// Readers that try strtod first take "inflow" for a number and a name.
bool needs_prefix_in_lp(std::string_view name) {
  const bool begins_well = is_letter(name[0]) || name[0] == '_' || !is_ascii(name.substr(0, 1));
  return !begins_well || is_keyword(name.substr(0, 3), "inf", "nan") || means_minimize(name) ||
         means_maximize(name) ||
         is_keyword(name, "st", "st.", "s.t", "s.t.", "subject", "such", "lazy", "user", "bound",
                    "bounds", "free", "gen", "general", "generals", "int", "integer", "integers",
                    "bin", "binary", "binaries", "semi", "semis", "sos", "pwl", "pwlobj", "end");
}

// "x(1,2)" is a name to all readers, but "x(1" and "x," look like slips.
void mend_lp_brackets(std::string& name) {
  for (std::size_t k = 0; k < name.size(); ++k) {
    if (const std::size_t length = bracketed_length(std::string_view(name).substr(k)); length > 0) {
      k += length - 1;
    } else if (name[k] == '(' || name[k] == ')' || name[k] == ',') {
      name[k] = '_';
    }
  }
}

}  // namespace

std::string portable_name(std::string_view name, Format format) {
  poll_stop();
  const bool is_lp = format == Format::lp;
  std::string safe;
  while (!name.empty() && safe.size() < kLongestName) {
    std::string_view character = take_front(name, character_length(name));
    if (is_lp && character == "[") character = "(";
    if (is_lp && character == "]") character = ")";
    safe += is_portable(character, format) ? character : "_";
  }
  if (safe.empty() || (is_lp ? needs_prefix_in_lp(safe) : needs_prefix_in_mps(safe)))
    safe.insert(0, "_");
  if (is_lp) mend_lp_brackets(safe);
  return safe;
}

WrittenNames::WrittenNames(const std::vector<std::string>& given, int count, char letter,
                           Format format)
    : format_(format), names_(count) {
  for (int k = 0; k < count; ++k) {
    names_[k] = given.empty() ? letter + std::to_string(k + 1) : given[k];
    if (portable_name(names_[k], format) != names_[k] || !taken_.insert(names_[k]).second)
      changed_.push_back(k);
  }
  for (const int k : changed_) names_[k] = fresh(names_[k]);
}

// One count for all, so that many equal names take linear time.
std::string WrittenNames::fresh(std::string_view wish) {
  const std::string stem = portable_name(wish, format_);
  std::string name = stem;
  while (!taken_.insert(name).second) name = stem + "_" + std::to_string(++last_suffix_);
  return name;
}

}  // namespace smm
