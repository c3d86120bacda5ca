#include "core/io/formats/cplex_lp.hpp"

#include <algorithm>
#include <cmath>
#include <exception>

#include "core/io/formats/lp_names.hpp"
#include "core/io/formats/lp_syntax.hpp"
#include "core/io/formats/problem_builder.hpp"
#include "core/io/formats/words.hpp"
#include "smm/error.hpp"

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
  LpReader(Source& source, LpDialect dialect)
      : source_(&source), builder_(source), in_(source, builder_, dialect) {}

  /// How far the reading has come.
  const char* place() const { return in_.peek().text.data(); }

  Problem read() {
    if (in_.keyword() != LpSection::rows && in_.keyword() != LpSection::bounds) read_objective();
    while (in_.keyword() != LpSection::end) read_section();
    in_.take_keyword();
    if (!in_.peek().is(Kind::end)) {
      source_->fail(in_.peek().text, "{} follows End; remove it, or move End to the last line",
                    quote(in_.peek().text));
    }
    refuse_units();
    refuse_lists();
    for (const std::string_view name : binaries_) builder_.make_binary(builder_.column(name), name);
    warn_of_negative_uppers();
    return builder_.finish(ProblemBuilder::Repeats::expected);
  }

 private:
  void read_objective() {
    if (in_.keyword() != LpSection::objective) {
      source_->fail(
          in_.peek().text,
          "this is not an LP file: it must begin with Minimize, Maximize or Subject To, not {}",
          quote(in_.peek().text));
    }
    builder_.set_sense(means_maximize(in_.peek().text) ? Sense::maximize : Sense::minimize);
    in_.take_keyword();
    in_.take_label();
    if (!in_.peek().starts_line || !in_.at_section()) in_.take_sum(left_, LpPlace::objective);
    for (const auto& [column, value] : left_.terms) builder_.add_cost(column, value);
    builder_.add_offset(left_.constant);
    mark_as_summed(left_);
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
    if (section == LpSection::objective)
      source_->fail(header, "a problem has only one objective, and it comes first");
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
          binaries_.push_back(read_integer());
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
    warn_if_typed(*source_, label);
    if (label.empty() && in_.peek().is_relation()) {
      source_->warn(label, "this is a row of its own, with neither name nor terms");
    }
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
    // On a new line, a relation begins a row without terms, unless the variables stand in the
    // middle.
    const bool is_range =
        in_.peek().is_relation() && (!in_.peek().starts_line || !right_.terms.empty());
    if (!is_range && !right_.terms.empty()) in_.require_typed();
    if (left_.terms.size() + right_.terms.size() > 1) {
      mark_as_summed(left_);
      mark_as_summed(right_);
    }
    // Variables stay on the side where they all stand, so that the dual has the expected sign.
    const bool is_reversed = left_.terms.empty() && (!right_.terms.empty() || is_range);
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
    if (is_range) {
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

  std::string_view read_integer() {
    const std::string_view name = in_.peek().text;
    // Any words would pass for a list of names, those of a comment too.
    if (looks_typed(name) && !builder_.columns().contains(name)) in_.require_typed();
    in_.take_variable();
    source_->require_relaxed(name);
    return name;
  }

  void mark_as_summed(const LpSum& sum) {
    is_summed_.resize(builder_.columns().size());
    for (const LpSum::Term& term : sum.terms) is_summed_[term.column] = true;
  }

  // Commas are legal in a name, so "x,y free" would free a third variable.
  void refuse_lists() {
    const NameIndex& columns = builder_.columns();
    is_summed_.resize(columns.size());
    for (int j = 0; j < columns.size(); ++j) {
      if (is_summed_[j] || !is_list_of(columns[j], columns)) continue;
      source_->fail(columns[j], "{} lists several variables; give each its own bound or row",
                    quote(columns[j]));
    }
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
  std::vector<bool> is_summed_;     ///< By column: in the objective, or in a row with another term.
  std::vector<std::string_view> negative_uppers_;
  std::vector<std::string_view> binaries_;
};

// Gurobi says so in the comments that open its files.
bool is_from_gurobi(std::string_view text) {
  while (text.starts_with('\\')) {
    if (take_line(text).starts_with("\\ LP format - for model browsing")) return true;
  }
  return false;
}

}  // namespace

// The typed dialect comes last, so that it cannot change the meaning of a legal file. If none
// fits, the one that came farthest names the fault.
Problem parse_cplex_lp(Source& source) {
  const bool names_gurobi = is_from_gurobi(source.text());
  std::exception_ptr fault;
  const char* farthest = source.text().data();
  for (const LpDialect dialect : {LpDialect::gurobi, LpDialect::standard, LpDialect::typed}) {
    if (dialect == LpDialect::gurobi && !names_gurobi) continue;
    if (dialect != LpDialect::gurobi && names_gurobi) {
      source.warn(source.text(),
                  "this is not as Gurobi writes it, so a name like a-b is a difference");
    }
    LpReader reader(source, dialect);
    try {
      return reader.read();
    } catch (const NeedsTypedDialect&) {
      // That is no fault of the file.
    } catch (const Error&) {
      if (reader.place() >= farthest) fault = std::current_exception();
      farthest = std::max(farthest, reader.place());
    }
    source.clear_warnings();
  }
  std::rethrow_exception(fault);
}

bool begins_cplex_lp(std::string_view line) {
  Source source(line, "");
  ProblemBuilder builder(source);
  const auto section = LpSyntax(source, builder, LpDialect::typed).keyword();
  return section == LpSection::objective || section == LpSection::rows;
}

}  // namespace smm
