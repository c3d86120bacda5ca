#include "core/io/formats/basis_file.hpp"

#include <algorithm>
#include <optional>
#include <vector>

#include "core/io/encoding.hpp"
#include "core/io/formats/mps_card.hpp"
#include "core/io/formats/name_index.hpp"
#include "core/io/formats/words.hpp"
#include "core/lp/names.hpp"

namespace smm {
namespace {

// Clp skips a line whose row field is empty.
constexpr std::string_view kNoRow = "_dummy_";

// The first line that is neither blank nor a comment; empty at the end.
std::string_view take_card(std::string_view& text) {
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    if (!trim(line).empty() && !trim_front(line).starts_with('*')) return line;
  }
  return {};
}

bool names_row(std::string_view type) { return is_keyword(type, "xu", "xl"); }
bool is_entry(std::string_view type) { return is_keyword(type, "xu", "xl", "ul", "ll", "bs"); }

bool looks_numeric(std::string_view word) {
  return word.find_first_not_of("0123456789+-.eEdD") == std::string_view::npos;
}

// The row's field means nothing in a line without a row. Clp may add the column's value.
bool is_well_formed(const MpsCard& card) {
  if (card.size == 4) return looks_numeric(card[3]);
  return card.size == 3 || (card.size == 2 && !names_row(card[0]));
}

// The rows or the columns. Each takes its side from the one line that names it.
class Walls {
 public:
  Walls(const Problem& problem, int count, std::string (*name_of)(const Problem&, int),
        const char* noun)
      : noun_(noun), names_(count), named_at_(count) {
    for (int k = 0; k < count; ++k) index_.add(names_[k] = name_of(problem, k));
  }

  bool contains(std::string_view name) const { return index_.contains(name); }

  void set(Source& source, std::string_view name, int side, std::vector<std::int8_t>& sides) {
    const int k = index_.find(name);
    if (k == NameIndex::kAbsent) {
      source.warn(name, "the problem has no {} {}, so the basis will be repaired", noun_,
                  quote(name));
      return;
    }
    if (!named_at_[k].empty()) {
      source.fail(name, "{} {} is already named in line {}", noun_, quote(name),
                  source.line_of(named_at_[k]));
    }
    named_at_[k] = name;
    sides[k] = static_cast<std::int8_t>(side);
  }

 private:
  const char* noun_;
  std::vector<std::string> names_;
  NameIndex index_;
  std::vector<std::string_view> named_at_;
};

// A line whose names hold spaces can often be cut at blanks too, so the problem's names decide.
MpsCard split_entry(const Source& source, const MpsCard& free, const Walls& columns,
                    const Walls& rows) {
  const bool has_row = names_row(free[0]);
  const auto fit = [&](const std::optional<MpsCard>& card) {
    if (!card || (*card)[0] != free[0] || !is_well_formed(*card)) return 0;
    return 1 + (columns.contains((*card)[1]) ? 1 : 0) +
           (has_row && rows.contains((*card)[2]) ? 1 : 0);
  };
  std::optional<MpsCard> fixed = split_fixed(free.line, MpsSection::bounds);
  if (!fixed) fixed = split_fixed(free.line, MpsSection::rows);
  if (fixed && fit(fixed) > 0 && fit(fixed) >= fit(free)) return *fixed;
  if (fit(free) == 0) fail_form(source, free, has_row ? "type column row" : "type column");
  return free;
}

// Names of up to eight characters keep to the fixed columns, and only those can hold spaces.
std::string entry(std::string_view type, const std::string& column, std::string_view row) {
  constexpr std::ptrdiff_t kFieldWidth = 10;
  const auto width = std::ranges::count_if(column, [](char c) { return !is_continuation(c); });
  const std::string gap(std::max<std::ptrdiff_t>(kFieldWidth - width, 1), ' ');
  return fmt::format(" {} {}{}{}\n", type, column, gap, row);
}

}  // namespace

bool is_basis_file(std::string_view text) {
  std::string_view line = take_card(text);
  const std::string_view first = take_word(line);
  return is_keyword(first, "name", "endata") || is_entry(first);
}

Basis parse_basis(Source& source, const Problem& problem) {
  Basis basis{std::vector<std::int8_t>(problem.matrix.columns(), -1),
              std::vector<std::int8_t>(problem.matrix.rows(), 0)};
  Walls columns(problem, problem.matrix.columns(), column_name, "column");
  Walls rows(problem, problem.matrix.rows(), row_name, "row");
  std::string_view text = source.text();
  for (bool is_first = true;; is_first = false) {
    const MpsCard words = split_free(take_card(text));
    if (words.size == 0) source.fail(source.end(), "no ENDATA: the basis file may be cut off");
    const std::string_view type = words[0];
    if (is_keyword(type, "endata")) break;
    if (is_first && is_keyword(type, "name")) continue;
    if (!is_entry(type))
      source.fail(type, "a line of a basis file begins with XU, XL, UL, LL or BS, not {}",
                  quote(type));
    const MpsCard card = split_entry(source, words, columns, rows);
    const int side = is_keyword(type, "ul") ? 1 : is_keyword(type, "ll") ? -1 : 0;
    columns.set(source, card[1], side, basis.columns);
    if (names_row(type)) rows.set(source, card[2], is_keyword(type, "xu") ? 1 : -1, basis.rows);
  }
  if (const std::string_view rest = take_card(text); !rest.empty())
    source.fail(rest, "the basis file goes on after ENDATA");
  return basis;
}

std::string format_basis(const Basis& basis, const Problem& problem) {
  const std::string name = problem.name.substr(0, problem.name.find_first_of("\r\n"));
  std::string text = name.empty() ? "NAME\n" : "NAME          " + name + "\n";
  const int rows = static_cast<int>(basis.rows.size());
  for (int j = 0, i = 0; j < std::ssize(basis.columns); ++j) {
    if (basis.columns[j] > 0) text += entry("UL", column_name(problem, j), kNoRow);
    if (basis.columns[j] != 0) continue;
    while (i < rows && basis.rows[i] == 0) ++i;
    if (i == rows) {
      text += entry("BS", column_name(problem, j), kNoRow);
      continue;
    }
    text += entry(basis.rows[i] > 0 ? "XU" : "XL", column_name(problem, j), row_name(problem, i));
    ++i;
  }
  return text + "ENDATA\n";
}

}  // namespace smm
