#pragma once

#include <fmt/core.h>

#include <string>

#include "core/io/formats/read_problem.hpp"
#include "helpers/files.hpp"

namespace smm::test {

/// The whole problem on one line, such as "max 2 x +1 | c: 0 <= 1 x <= inf | 0 <= x <= 4".
/// Zeros, and the default bounds [0, inf], are left out.
inline std::string describe(const Problem& problem) {
  std::string text = problem.sense == Sense::maximize ? "max" : "min";
  const auto add_term = [&](double value, std::size_t column) {
    if (value != 0) text += fmt::format(" {} {}", value, problem.column_names.at(column));
  };
  for (std::size_t j = 0; j < problem.cost.size(); ++j) add_term(problem.cost[j], j);
  if (problem.offset != 0) text += fmt::format(" {:+}", problem.offset);
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    text += fmt::format(" | {}: {} <=", problem.row_names.at(i), problem.row_lower.at(i) + 0.0);
    const Matrix::Row row = problem.matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k) add_term(row.values[k], row.column(k));
    text += fmt::format(" <= {}", problem.row_upper.at(i) + 0.0);
  }
  for (std::size_t j = 0; j < problem.cost.size(); ++j) {
    if (problem.lower.at(j) == 0 && problem.upper.at(j) == kInfinity) continue;
    text += fmt::format(" | {} <= {} <= {}", problem.lower[j] + 0.0, problem.column_names.at(j),
                        problem.upper[j] + 0.0);
  }
  return text;
}

/// A file's text and what must come of it.
struct Case {
  std::string text;
  std::string expected;      ///< The description, or a part of the error.
  std::string warning = {};  ///< A part of the warnings; if empty, there must be none.
};

inline void expect_read(const std::string& path, const Case& given, bool relax = false) {
  SCOPED_TRACE(given.text);
  std::string warnings;
  const ReadOptions options{relax, [&](const std::string& line) { warnings += line + "\n"; }};
  EXPECT_NO_THROW(EXPECT_EQ(describe(parse_problem(given.text, path, options)), given.expected));
  EXPECT_EQ(warnings.empty(), given.warning.empty()) << warnings;
  EXPECT_NE(warnings.find(given.warning), std::string::npos) << warnings;
}

inline void expect_refused(const std::string& path, const Case& given) {
  EXPECT_TRUE(fails_with(given.expected, [&] { parse_problem(given.text, path); })) << given.text;
}

}  // namespace smm::test
