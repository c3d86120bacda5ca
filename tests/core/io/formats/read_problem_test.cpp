#include <glpk.h>
#include <gtest/gtest.h>

#include <fstream>
#include <memory>
#include <random>

#include "core/io/formats/problem_files.hpp"
#include "core/io/formats/reading.hpp"
#include "helpers/collections.hpp"

namespace smm::test {
namespace {

using Glpk = std::unique_ptr<glp_prob, void (*)(glp_prob*)>;

Glpk new_glpk() {
  glp_term_out(GLP_OFF);
  return {glp_create_prob(), glp_delete_prob};
}

double widened(double bound) { return std::abs(bound) > 1e300 ? bound * kInfinity : bound; }

Problem from_glpk(glp_prob* lp) {
  Problem problem;
  const int columns = glp_get_num_cols(lp);
  for (int j = 1; j <= columns; ++j) {
    problem.column_names.emplace_back(glp_get_col_name(lp, j));
    problem.cost.push_back(glp_get_obj_coef(lp, j));
    problem.lower.push_back(widened(glp_get_col_lb(lp, j)));
    problem.upper.push_back(widened(glp_get_col_ub(lp, j)));
  }
  std::vector<Matrix::Entry> entries;
  std::vector<int> indices(columns + 1);
  std::vector<double> values(columns + 1);
  for (int i = 1; i <= glp_get_num_rows(lp); ++i) {
    problem.row_names.emplace_back(glp_get_row_name(lp, i));
    problem.row_lower.push_back(widened(glp_get_row_lb(lp, i)));
    problem.row_upper.push_back(widened(glp_get_row_ub(lp, i)));
    const int count = glp_get_mat_row(lp, i, indices.data(), values.data());
    for (int k = 1; k <= count; ++k) entries.push_back({i - 1, indices[k] - 1, values[k]});
  }
  problem.matrix = Matrix::sparse(glp_get_num_rows(lp), columns, entries);
  return problem;
}

// Every kind of row and bound, empty rows and columns too, in numbers that print exactly.
Glpk random_glpk(unsigned seed) {
  std::mt19937 engine(seed);
  const auto below = [&](unsigned count) { return static_cast<int>(engine() % count); };
  const auto value = [&] { return (below(41) - 20) / 4.0; };
  Glpk lp = new_glpk();
  const int rows = 1 + below(5);
  const int columns = 1 + below(30);
  glp_add_rows(lp.get(), rows);
  glp_add_cols(lp.get(), columns);
  for (int i = 1; i <= rows; ++i) {
    const double lower = value();
    glp_set_row_name(lp.get(), i, fmt::format("c[{}]", i).c_str());
    glp_set_row_bnds(lp.get(), i, GLP_LO + below(4), lower, lower + 2);
  }
  for (int j = 1; j <= columns; ++j) {
    const double lower = value();
    glp_set_col_name(lp.get(), j, fmt::format("x[{},a]", j).c_str());
    glp_set_col_bnds(lp.get(), j, GLP_FR + below(5), lower, lower + 2);
    glp_set_obj_coef(lp.get(), j, value());
    const int indices[] = {0, 1 + below(rows)};
    const double values[] = {0, value()};
    glp_set_mat_col(lp.get(), j, 1, indices, values);
  }
  return lp;
}

TEST(ReadProblem, ReadsWhatGlpkWrites) {
  const ScratchFolder folder;
  const std::string path = folder / "problem";
  for (unsigned seed = 0; seed < 100; ++seed) {
    const Glpk lp = random_glpk(seed);
    for (const int format : {GLP_MPS_DECK, GLP_MPS_FILE}) {
      ASSERT_EQ(glp_write_mps(lp.get(), format, nullptr, path.c_str()), 0);
      ASSERT_EQ(describe(read_problem(path)), describe(from_glpk(lp.get()))) << seed;
    }
    // Its LP files rename columns and add one for each range, so compare with its own reading.
    ASSERT_EQ(glp_write_lp(lp.get(), nullptr, path.c_str()), 0);
    ASSERT_EQ(glp_read_lp(lp.get(), nullptr, path.c_str()), 0);
    ASSERT_EQ(describe(read_problem(path)), describe(from_glpk(lp.get()))) << seed;
  }
}

TEST(ReadProblem, TheContentTellsTheFormat) {
  for (const char* path : {"-", "a.txt", "a.lp", "a.mps.gz"}) {
    expect_read(path, {"\\ note\nmax x\nend", "max 1 x"});
    expect_read(path, {gzipped("* note\nROWS\n N z\nCOLUMNS\n x z 1\nENDATA"), "min 1 x"});
    expect_refused(path, {" \n", ":1: the file is empty"});
  }
  expect_refused("-", {"\nDear all", "<stdin>:2: this is not an MPS, LP or MTX file"});
}

std::string replaced(std::string_view text, char old_char, std::string_view replacement) {
  std::string result;
  for (const char& c : text) result += c == old_char ? replacement : std::string_view(&c, 1);
  return result;
}

TEST(ReadProblem, ExamplesReadTheSameHoweverTheyAreSaved) {
  const std::vector<std::string> paths = problem_files(SMM_SOURCE_DIR "/examples");
  ASSERT_FALSE(paths.empty());
  for (const std::string& path : paths) {
    const std::string text = read_bytes(path);
    std::string utf16 = "\xFF\xFE";
    for (const char c : text) utf16 += {c, '\0'};
    for (const std::string& saved :
         {"\xEF\xBB\xBF" + text, utf16, gzipped(utf16), replaced(text, '\n', " \r\n\r\n"),
          replaced(text, '\n', "\r"), replaced(text, ' ', "\t"), replaced(text, ' ', "\xA0"),
          text.substr(0, text.size() - 1)}) {
      expect_read(path, {saved, describe(read_problem(path))});
    }
  }
}

TEST(ReadProblem, MessagesStayShortFewAndPlain) {
  expect_refused("a",
                 {"\x1B[2J" + std::string(999, 'x'), "\"?[2J" + std::string(56, 'x') + "...\""});
  std::string text = "min x st\n";
  for (int row = 0; row < 100; ++row) text += "c: x >= 1\n";
  std::vector<std::string> warnings;
  parse_problem(text + "end", "a",
                {false, [&](const std::string& line) { warnings.push_back(line); }});
  ASSERT_EQ(warnings.size(), 21U);
  EXPECT_EQ(warnings.back(), "a:23: further warnings are not shown");
}

using ReadCollection = testing::TestWithParam<std::string>;

TEST_P(ReadCollection, RefusesExactlyTheFaultyProblems) {
  const std::string folder = collection_folder(GetParam());
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << folder << " is absent";
  const std::vector<KnownAnswer> answers = known_answers(folder);
  for (const KnownAnswer& answer : answers) {
    const auto read = [&] { read_problem(folder + answer.file); };
    EXPECT_EQ(static_cast<bool>(fails_with(answer.file + ":", read)), answer.status == "error")
        << answer.file;
  }
  EXPECT_EQ(problem_files(folder).size(), answers.size());
}

INSTANTIATE_TEST_SUITE_P(All, ReadCollection,
                         testing::Values("quirks", "hard", "authors", "infeasible", "netlib",
                                         "netlib-large"));

}  // namespace
}  // namespace smm::test
