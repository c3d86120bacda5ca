#include "core/io/formats/basis_file.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "core/support/random.hpp"
#include "helpers/files.hpp"

namespace smm::test {
namespace {

Problem named(std::vector<std::string> columns, std::vector<std::string> rows) {
  Problem problem;
  problem.matrix =
      Matrix::sparse(static_cast<int>(rows.size()), static_cast<int>(columns.size()), {});
  problem.column_names = std::move(columns);
  problem.row_names = std::move(rows);
  return problem;
}

const Problem kPlainProblem = named({"a", "b", "c", "d"}, {"p", "q", "r"});

Basis parse(const std::string& text, const Problem& problem = kPlainProblem,
            const std::vector<std::string>& warnings = {}) {
  Source source(text, "b.bas");
  Basis basis = parse_basis(source, problem);
  EXPECT_EQ(source.warnings(), warnings) << text;
  return basis;
}

TEST(BasisFile, IsWrittenInTheFixedColumns) {
  EXPECT_EQ(format_basis({{0, 1, -1, 0}, {1, 0, -1}}, kPlainProblem),
            "NAME\n XU a         p\n UL b         _dummy_\n XL d         r\nENDATA\n");
  EXPECT_EQ(format_basis({{0, 0, -1, -1}, {0, 1, 0}}, kPlainProblem),
            "NAME\n XU a         q\n BS b         _dummy_\nENDATA\n");
}

TEST(BasisFile, IsReadAsOtherProgramsWriteIt) {
  for (const char* text :
       {"NAME\n XU a p\n UL b\n XL d r\nENDATA",
        "* A comment\nNAME  any name\n\n xu a\tp\n LL c\n ul b\nXL d r\nendata\n* the end\n",
        " XU a p\n UL b\n XL d r\nENDATA\n",
        "NAME  plan  VALUES\n XU a  p  1.5\n UL b  _dummy_  2.\n XL d  r  -1e-07\nENDATA\n"}) {
    EXPECT_TRUE(is_basis_file(text));
    EXPECT_EQ(parse(text), (Basis{{0, 1, -1, 0}, {1, 0, -1}})) << text;
  }
  EXPECT_FALSE(is_basis_file("2 1\n1\n1\n"));
}

TEST(BasisFile, KeepsAnyBasisThatIsNotShortWhateverItsNames) {
  const Problem odd =
      named({"a b", "a", "x 1", "é é é é", "a b c d", "$x", "123456789", "*", "ENDATA"},
            {"b", "1", "b c 2", "ü 1", "_dummy_"});
  const Problem wide = named({std::string(300, 'x'), "1234567890", "a", "NAME", "$"},
                             {std::string(40, 'r'), "a", "$r"});
  Random random(1);
  for (int round = 0; round < 600; ++round) {
    const Problem& problem = round % 2 == 0 ? odd : wide;
    Basis basis;
    for (int j = 0; j < problem.matrix.columns(); ++j)
      basis.columns.push_back(random.integer(-1, 1));
    auto basic = std::ranges::count(basis.columns, 0);
    for (int i = 0; i < problem.matrix.rows(); ++i) {
      basis.rows.push_back(basic > 0 ? random.integer(-1, 1) : 0);
      basic -= basis.rows.back() != 0 ? 1 : 0;
    }
    const std::string text = format_basis(basis, problem);
    ASSERT_EQ(parse(text, problem), basis) << text;
  }
}

TEST(BasisFile, ThatIsStaleKeepsWhatStillFits) {
  EXPECT_EQ(parse("NAME\n XU gone p\n XL b old\n UL c\nENDATA\n", kPlainProblem,
                  {"b.bas:2: the problem has no column \"gone\", so the basis will be repaired",
                   "b.bas:3: the problem has no row \"old\", so the basis will be repaired"}),
            (Basis{{-1, 0, 1, -1}, {1, 0, 0}}));
}

TEST(BasisFile, ThatIsDamagedIsRefused) {
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"NAME\n XU a p\n", "b.bas:2: no ENDATA"},
           {"NAME\nROWS\n", "b.bas:2: a line of a basis file begins with XU, XL, UL, LL or BS"},
           {"NAME\n XU a\nENDATA", "b.bas:2: expected \"type column row\""},
           {"NAME\n XU a p XL b q\nENDATA", "b.bas:2: expected \"type column row\""},
           {"NAME\n UL\nENDATA", "b.bas:2: expected \"type column\""},
           {"NAME\n XU a p\n UL a\nENDATA", "b.bas:3: column \"a\" is already named in line 2"},
           {"NAME\n XU a p\n XL b p\nENDATA", "b.bas:3: row \"p\" is already named in line 2"},
           {"NAME\nENDATA\n UL a\n", "b.bas:3: the basis file goes on after ENDATA"}}) {
    EXPECT_TRUE(fails_with(cause, [&text = text] { parse(text); }));
  }
}

}  // namespace
}  // namespace smm::test
