#include "core/lp/formats/cplex_lp.hpp"

#include <cmath>

#include "core/lp/formats/lp_syntax.hpp"
#include "core/lp/formats/problem_builder.hpp"
#include "core/lp/formats/words.hpp"

namespace smm {
namespace {

using Kind = LpToken::Kind;

Kind mirrored(Kind relation) {
  if (relation == Kind::equal) return relation;
  return relation == Kind::less ? Kind::greater : Kind::less;
}

struct Interval {
  double lower = -kInfinity;
  double upper = kInfinity;

  void limit(Kind relation, double value) {
    if (relation != Kind::less) lower = value;
    if (relation != Kind::greater) upper = value;
  }
};

class LpReader {
 public:
  explicit LpReader(Source& source) : source_(&source), builder_(source), in_(source, builder_) {}

  Problem read() {
    read_objective();
    while (in_.keyword() != LpSection::end) read_section();
    in_.take_keyword();
    if (!in_.peek().is(Kind::end)) {
      source_->fail(in_.peek().text, "{} follows End; remove it, or move End to the last line",
                    quote(in_.peek().text));
    }
    refuse_units();
    warn_of_negative_uppers();
    return builder_.finish(ProblemBuilder::Repeats::expected);
  }

 private:
  void read_objective() {
    if (in_.keyword() != LpSection::objective) {
      source_->fail(in_.peek().text,
                    "this is not an LP file: it must begin with Minimize or Maximize, not {}",
                    quote(in_.peek().text));
    }
    builder_.set_sense(means_maximize(in_.peek().text) ? Sense::maximize : Sense::minimize);
    in_.take_keyword();
    in_.take_label();
    if (!in_.peek().starts_line || !in_.at_section()) in_.take_sum(left_, LpPlace::objective);
    for (const auto& [column, value] : left_.terms) builder_.add_cost(column, value);
    builder_.add_offset(left_.constant);
    if (!in_.keyword()) in_.fail_expected("+, - or Subject To");
    warn_of_constant_in_comment();
  }

  // That is where GLPK writes it, and no reader, not even GLPK's, takes it from there.
  void warn_of_constant_in_comment() {
    const std::string_view head(source_->text().data(), in_.peek().text.data());
    const std::size_t comment = head.find("\\* constant term = ");
    if (comment == std::string_view::npos) return;
    source_->warn(head.substr(comment), "this constant is in a comment, so the objective lacks it");
  }

  void read_section() {
    const std::string_view header = in_.peek().text;
    const LpSection section = in_.take_keyword();
    if (section == LpSection::objective) source_->fail(header, "a problem has only one objective");
    while (!in_.at_section()) {
      if (in_.peek().is(Kind::end)) in_.fail_expected("End");
      switch (section) {
        case LpSection::rows:
          read_row();
          break;
        case LpSection::bounds:
          read_bound();
          break;
        case LpSection::integers:
          read_integer();
          break;
        case LpSection::binaries:
          builder_.make_binary(read_integer());
          break;
        default:
          source_->fail(header, "the section {} is not supported: smm solves only linear programs",
                        quote(header));
      }
    }
  }

  Kind take_relation(std::string_view expected) {
    if (!in_.peek().is_relation()) in_.fail_expected(expected);
    return in_.take().kind;
  }

  // "sum <= sum", or "constant <= sum <= constant".
  void read_row() {
    const std::string_view label = in_.take_label();
    if (is_keyword(label, "bounds") && in_.peek().starts_line) {
      source_->warn(label, "{} names a row here; drop the colon to open the section", quote(label));
    }
    if (label.empty() && in_.peek().is_relation()) in_.fail_expected("a row");
    in_.take_sum(left_, LpPlace::left);
    const Kind relation = take_relation("+, -, <=, >= or =");
    if (in_.peek().starts_line && in_.at_section()) in_.fail_expected("a right-hand side");
    in_.take_sum(right_,
                 label.empty() ? LpPlace::right_of_unnamed_row : LpPlace::right_of_named_row);
    if (right_.is_empty) in_.fail_expected("a right-hand side");

    store_row(label, relation);
    require_end_of_statement();
  }

  void store_row(std::string_view label, Kind relation) {
    const int row = builder_.add_row(label);
    // Variables stay on the side where they all stand, so that the dual has the expected sign.
    const bool is_reversed =
        left_.terms.empty() && (!right_.terms.empty() || in_.peek().is_relation());
    const LpSum& body = is_reversed ? right_ : left_;
    const LpSum& other = is_reversed ? left_ : right_;
    if (std::isinf(body.constant))
      source_->fail(label, "a constant beside the variables is infinite");
    for (const auto& [column, value] : body.terms) builder_.add_entry(row, column, value);
    for (const auto& [column, value] : other.terms) {
      builder_.add_entry(row, column, -value);
      moved_columns_.push_back(column);
    }
    Interval interval;
    interval.limit(is_reversed ? mirrored(relation) : relation, other.constant - body.constant);
    if (in_.peek().is_relation()) {
      take_second_relation(relation, is_reversed);
      interval.limit(relation, in_.take_number() - body.constant);
    }
    builder_.set_row_bounds(row, interval.lower, interval.upper, label);
  }

  void take_second_relation(Kind first, bool follows_constant) {
    const LpToken relation = in_.take();
    if (follows_constant && relation.is(first) && first != Kind::equal) return;
    source_->fail(relation.text,
                  R"(a range must read "number <= ... <= number" or "number >= ... >= number")");
  }

  // More on the same line would be misread as the start of a row without a name.
  void require_end_of_statement() const {
    if (in_.peek().starts_line || in_.at_section() || in_.second().is(Kind::colon)) return;
    in_.fail_expected("the end of the line");
  }

  int take_bounded_variable() {
    const std::string_view name = in_.peek().text;
    const int known = builder_.columns().size();
    const int column = in_.take_variable();
    if (column == known)
      source_->warn(name, "{} is in no row and not in the objective", quote(name));
    return column;
  }

  // "x free", "x <= 1", "0 <= x" or "0 <= x <= 1", with any relation.
  void read_bound() {
    if (in_.peek().is(Kind::name)) {
      const std::string_view name = in_.peek().text;
      const int column = take_bounded_variable();
      if (is_keyword(in_.peek().text, "free")) {
        in_.take();
        limit(column, Kind::greater, -kInfinity, name);
        limit(column, Kind::less, kInfinity, name);
      } else {
        const Kind relation = take_relation("<=, >=, = or free in a bound");
        limit(column, relation, in_.take_number(), name);
      }
      return;
    }
    const double value = in_.take_number();
    const Kind relation = take_relation("<=, >= or = in a bound");
    const std::string_view name = in_.peek().text;
    const int column = take_bounded_variable();
    limit(column, mirrored(relation), value, name);
    if (!in_.peek().is_relation()) return;
    take_second_relation(relation, true);
    limit(column, relation, in_.take_number(), name);
  }

  void limit(int column, Kind relation, double value, std::string_view name) {
    if (relation != Kind::less) builder_.set_lower(column, value, name);
    if (relation != Kind::greater) builder_.set_upper(column, value, name);
    if (relation == Kind::less && value < 0) negative_uppers_.push_back(name);
  }

  int read_integer() {
    const std::string_view name = in_.peek().text;
    const int column = in_.take_variable();
    source_->require_relaxed(name);
    return column;
  }

  // Read as a variable, the last word of "x <= 40 hours" would quietly lift the limit.
  void refuse_units() const {
    for (const int column : moved_columns_) {
      if (!in_.is_named_once(column)) continue;
      const std::string_view name = builder_.columns()[column];
      source_->fail(name,
                    "{} appears only on this right-hand side; remove it, or move it to the left if "
                    "it is a variable",
                    quote(name));
    }
  }

  void warn_of_negative_uppers() {
    for (const std::string_view name : negative_uppers_) {
      const int column = builder_.column(name);
      if (builder_.has_lower(column) || builder_.upper(column) >= 0) continue;
      source_->warn(
          name,
          "{} has a negative upper bound but keeps its lower bound of 0; write \"-inf <=\" "
          "before it to free it",
          quote(name));
    }
  }

  Source* source_;
  ProblemBuilder builder_;
  LpSyntax in_;
  LpSum left_;
  LpSum right_;
  std::vector<int> moved_columns_;  ///< From the right-hand side of a row to its left.
  std::vector<std::string_view> negative_uppers_;
};

}  // namespace

Problem parse_cplex_lp(Source& source) { return LpReader(source).read(); }

}  // namespace smm
