#pragma once

#include <exception>
#include <optional>
#include <string_view>
#include <vector>

#include "core/io/formats/lp_lexer.hpp"
#include "core/io/formats/problem_builder.hpp"
#include "core/io/formats/source.hpp"

namespace smm {

enum class LpSection { objective, rows, bounds, integers, binaries, discrete, end };

/// A sum of terms and constants.
struct LpSum {
  struct Term {
    int column;
    double value;
  };
  std::vector<Term> terms;
  double constant = 0.0;
  bool is_empty = true;
};

/// Where a sum stands, which decides whether it runs on over the end of a line.
enum class LpPlace { objective, left, right_of_named_row, right_of_unnamed_row };

struct NeedsTypedDialect : std::exception {};

/// Reads the phrases of an LP file: keywords, numbers, variables and sums.
class LpSyntax : public LpLexer {
 public:
  LpSyntax(Source& source, ProblemBuilder& builder, LpDialect dialect)
      : LpLexer(source.text(), dialect), source_(&source), builder_(&builder) {}

  /// The section whose keyword stands here, whatever follows it.
  std::optional<LpSection> keyword() const;
  /// Whether that keyword opens its section here, and is no row's or variable's name.
  bool at_section() const;
  /// Takes the keyword, with the level of a lazy section, or a colon.
  LpSection take_keyword();

  /// A number with its signs.
  double take_number();
  /// The column of the variable that stands here.
  int take_variable();
  void take_sum(LpSum& sum, LpPlace place);

  bool is_named_once(int column) const { return is_named_once_[column]; }

  /// For what only people write. Throws NeedsTypedDialect in any other dialect.
  void require_typed() const;

  /// Fails at the current token, naming its likely cause where there is one.
  [[noreturn]] void fail_expected(std::string_view what) const;

 private:
  int keyword_length() const;
  double take_signs();
  void take_term(LpSum& sum, LpPlace place);
  bool at_factor(LpPlace place) const;
  bool sum_goes_on(const LpSum& sum, LpPlace place) const;
  void check_new_name(const LpToken& name);
  void refuse_brackets();

  Source* source_;
  ProblemBuilder* builder_;
  std::vector<bool> is_named_once_;
  std::string_view open_bracket_;  ///< A name of this sum such as "(x", if any.
};

}  // namespace smm
