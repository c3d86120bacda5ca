#pragma once

#include <string_view>

namespace smm {

/// The rules by which an LP file is cut into tokens. Under each, brackets within a name hold any
/// character but a blank.
enum class LpDialect {
  gurobi,    ///< Blanks part the tokens, so "a-b" and "1st" are names.
  standard,  ///< CPLEX's: "#", "/", "," and ";" are letters.
  typed,     ///< What people write: "# " and "//" begin comments, and "; " ends a statement.
};

struct LpToken {
  enum class Kind { name, number, plus, minus, less, greater, equal, colon, times, other, end };

  Kind kind = Kind::end;
  std::string_view text;
  bool starts_line = false;
  bool is_indented = false;  ///< Whether blanks stand before it.

  bool is(Kind wanted) const { return kind == wanted; }
  bool is_sign() const { return is(Kind::plus) || is(Kind::minus); }
  bool is_relation() const { return is(Kind::less) || is(Kind::greater) || is(Kind::equal); }
};

/// Cuts an LP file into tokens and skips its comments. It is cheap to copy, for looking ahead.
class LpLexer {
 public:
  LpLexer(std::string_view text, LpDialect dialect);

  LpDialect dialect() const { return dialect_; }
  const LpToken& peek() const { return token_; }
  /// The token after peek().
  LpToken second() const;
  LpToken take();

  /// Takes "label:" and returns the label, or else an empty view of this place. A label may hold
  /// more than a variable's name may, such as "1", "a-b" or "age>60".
  std::string_view take_label();

 private:
  void scan();
  void skip_blanks_and_comments();

  LpDialect dialect_;
  std::string_view rest_;
  LpToken token_;
};

}  // namespace smm
