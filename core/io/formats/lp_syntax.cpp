#include "core/io/formats/lp_syntax.hpp"

#include <cmath>

#include "core/io/formats/lp_names.hpp"
#include "core/io/formats/numbers.hpp"
#include "core/io/formats/words.hpp"

namespace smm {
namespace {

using Kind = LpToken::Kind;

bool is_right(LpPlace place) { return place >= LpPlace::right_of_named_row; }

}  // namespace

// Two words for "subject to" and its like, else one.
int LpSyntax::keyword_length() const {
  const std::string_view word = peek().text;
  if (!is_keyword(word, "subject", "such", "lazy", "user", "general")) return 1;
  const LpToken next = second();
  if (next.starts_line) return 1;
  const bool is_pair =
      (is_keyword(word, "subject") && is_keyword(next.text, "to")) ||
      (is_keyword(word, "such") && is_keyword(next.text, "that")) ||
      (is_keyword(word, "user") && is_keyword(next.text, "cuts")) ||
      (is_keyword(word, "lazy", "general") && is_keyword(next.text, "constraints"));
  return is_pair ? 2 : 1;
}

std::optional<LpSection> LpSyntax::keyword() const {
  if (!peek().is(Kind::name)) return std::nullopt;
  const std::string_view word = peek().text;
  if (keyword_length() == 2) {
    return is_keyword(word, "general") ? LpSection::discrete : LpSection::rows;
  }
  if (means_minimize(word) || means_maximize(word)) return LpSection::objective;
  if (is_keyword(word, "st", "st.", "s.t.", "s.t")) return LpSection::rows;
  if (is_keyword(word, "bounds", "bound")) return LpSection::bounds;
  if (is_keyword(word, "general", "generals", "gen", "integer", "integers", "int")) {
    return LpSection::integers;
  }
  if (is_keyword(word, "binary", "binaries", "bin")) return LpSection::binaries;
  if (is_keyword(word, "semi-continuous", "semi", "semis", "sos", "pwl", "pwlobj")) {
    return LpSection::discrete;
  }
  if (is_keyword(word, "end")) return LpSection::end;
  return std::nullopt;
}

bool LpSyntax::at_section() const {
  const std::optional<LpSection> section = keyword();
  if (!section) return false;
  const LpToken next = second();
  if (keyword_length() == 2 || next.is(Kind::end)) return true;
  const bool is_column = builder_->columns().contains(peek().text);
  if (next.starts_line && next.is_relation()) return section == LpSection::rows && !is_column;
  if (next.starts_line) return !(is_column && peek().is_indented);
  if (next.is_sign()) return section == LpSection::bounds && !is_column;
  return !next.is(Kind::colon) && !next.is_relation() && !is_keyword(next.text, "free") &&
         !is_column;
}

LpSection LpSyntax::take_keyword() {
  const std::optional<LpSection> section = keyword();
  if (!section) fail_expected("a section");
  const bool has_levels = is_keyword(peek().text, "lazy", "user");
  for (int words = keyword_length(); words > 0; --words) take();
  if (has_levels && peek().is(Kind::number) && !peek().starts_line && second().starts_line) take();
  if (peek().is(Kind::colon)) {
    require_typed();
    take();
  }
  return *section;
}

void LpSyntax::require_typed() const {
  if (dialect() != LpDialect::typed) throw NeedsTypedDialect();
}

double LpSyntax::take_signs() {
  double sign = 1.0;
  while (peek().is_sign()) sign = take().is(Kind::minus) ? -sign : sign;
  return sign;
}

double LpSyntax::take_number() {
  const double sign = take_signs();
  if (!peek().is(Kind::number)) fail_expected("a number");
  const std::string_view word = take().text;
  return sign * (word == "∞" ? kInfinity : read_number(*source_, word));
}

int LpSyntax::take_variable() {
  if (!peek().is(Kind::name)) fail_expected("a variable");
  const int count = builder_->columns().size();
  const int column = builder_->column(peek().text);
  if (column == count) {
    check_new_name(peek());
    is_named_once_.push_back(true);
  } else {
    is_named_once_[column] = false;
  }
  take();
  return column;
}

void LpSyntax::check_new_name(const LpToken& name) {
  // No writer leaves out the blank between a number and a name such as ",5" or "(x".
  const bool is_apart = name.is_indented || name.starts_line;
  if ((dialect() == LpDialect::typed || !is_apart) && is_arithmetic(name.text)) {
    fail_expected("a variable");
  }
  if (may_be_arithmetic(name.text)) {
    source_->warn(name.text, "{} is read as one variable's name, not as arithmetic",
                  quote(name.text));
  }
  warn_if_typed(*source_, name.text);
}

// "(x" and "y)" are legal names, but hardly in one sum.
void LpSyntax::refuse_brackets() {
  const std::string_view name = peek().text;
  if (name.starts_with('(') && open_brackets(name) > 0) open_bracket_ = name;
  if (open_bracket_.empty() || !name.ends_with(')') || open_brackets(name) >= 0) return;
  source_->fail(open_bracket_, "expected a variable but found {}; multiply brackets out",
                quote(open_bracket_));
}

// Whether the number just read multiplies a variable here, or else was a constant.
bool LpSyntax::at_factor(LpPlace place) const {
  if (!peek().is(Kind::name)) return false;
  if (is_right(place)) return !peek().starts_line && !second().is(Kind::colon) && !at_section();
  return place == LpPlace::left || !(peek().starts_line ? at_section() : keyword_length() == 2);
}

void LpSyntax::take_term(LpSum& sum, LpPlace place) {
  double value = take_signs();
  if (peek().is(Kind::number)) {
    const std::string_view word = peek().text;
    value *= take_number();
    if (peek().is(Kind::times)) {
      take();
    } else if (!at_factor(place)) {
      sum.constant += value;
      if (std::isnan(sum.constant)) source_->fail(word, "infinity minus infinity has no value");
      if (place == LpPlace::objective && std::isinf(value)) read_finite(*source_, word);
      return;
    }
    if (std::isinf(value)) read_finite(*source_, word);
  }
  refuse_brackets();
  sum.terms.push_back({take_variable(), value});
}

// A sign at the start of a line may also begin a row that has no name.
bool LpSyntax::sum_goes_on(const LpSum& sum, LpPlace place) const {
  if (!peek().is_sign()) return false;
  if (!is_right(place) || !peek().starts_line) return true;
  if (sum.terms.empty()) return false;
  if (place == LpPlace::right_of_named_row) return true;
  source_->fail(peek().text,
                "this line may go on with the row above or begin a new one; give the rows names");
}

void LpSyntax::take_sum(LpSum& sum, LpPlace place) {
  open_bracket_ = {};
  sum.terms.clear();
  sum.constant = 0.0;
  sum.is_empty = !peek().is_sign() && !peek().is(Kind::number) && !peek().is(Kind::name);
  if (sum.is_empty) return;
  take_term(sum, place);
  while (sum_goes_on(sum, place)) take_term(sum, place);
}

void LpSyntax::fail_expected(std::string_view what) const {
  const std::string_view found = peek().text;
  // On the last line of a cut file, the cut is the cause.
  LpLexer rest = *this;
  std::string_view last = rest.take().text;
  while (!rest.peek().starts_line && !rest.peek().is(Kind::end)) last = rest.take().text;
  if (rest.peek().is(Kind::end) && !is_keyword(last, "end")) {
    source_->fail(found,
                  "the file is incomplete: it ends without End (add that line if it is whole)");
  }
  if (found == "[" || found == "^" || (peek().is(Kind::times) && second().is(Kind::name))) {
    source_->fail(found, "this is a quadratic term, and smm solves only linear programs");
  }
  if (found.ends_with("->")) {
    source_->fail(found,
                  "indicator constraints are not supported: smm solves only linear programs");
  }
  std::string_view hint;
  if (found.starts_with(',')) hint = "; write a decimal point, no commas, and one bound a variable";
  if (peek().is(Kind::number))
    hint = "; a name cannot begin with a digit, nor a number hold spaces";
  if (is_keyword(found, "inf", "infinity", "nan"))
    hint = "; that word is a number, and cannot be a name";
  if (found.starts_with('/')) hint = "; write a fraction as a decimal number";
  if (found.starts_with('(') || found.ends_with(')')) hint = "; multiply brackets out";
  source_->fail(found, "expected {} but found {}{}", what, quote(found), hint);
}

}  // namespace smm
