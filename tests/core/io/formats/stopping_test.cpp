#include <gtest/gtest.h>

#include <filesystem>

#include "core/io/atomic_file.hpp"
#include "core/support/stop_scope.hpp"
#include "helpers/files.hpp"
#include "smm/problem.hpp"

namespace smm::test {
namespace {

constexpr int kRows = 2000;
// At least once in a thousand lines, or so, of those with entries.
constexpr int kLeastQuestions = 4;

Problem chain() {
  std::vector<Matrix::Entry> entries;
  for (int i = 0; i < kRows; ++i) entries.insert(entries.end(), {{i, i, 1.0}, {i, i + 1, 2.0}});
  Problem problem;
  problem.matrix = Matrix::sparse(kRows, kRows + 1, entries);
  problem.cost.assign(kRows + 1, 1.0);
  problem.row_lower.assign(kRows, 1.0);
  return problem;
}

// How often the work asks whether to stop. The answer is yes from that question on.
template <typename Work>
int questions_of(const Work& work, int stops_at = INT32_MAX) {
  int questions = 0;
  const StopScope scope([&] { return ++questions >= stops_at; }, {});
  work();
  return questions;
}

class Stopping : public testing::TestWithParam<const char*> {
 protected:
  ScratchFolder folder;
  const std::string path = folder / GetParam();
  const Problem problem = chain();
};

TEST_P(Stopping, EndsAWriteAtAnyPointAndKeepsTheOldFile) {
  const auto write = [&] { write_problem(problem, path); };
  const int questions = questions_of(write);
  EXPECT_GE(questions, kLeastQuestions);
  write_file(path, "old");
  for (int k = 1; k <= questions; ++k) {
    EXPECT_THROW(questions_of(write, k), Stopped);
    EXPECT_EQ(read_bytes(path), "old");
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
  }
}

TEST_P(Stopping, EndsAReadAtAnyPoint) {
  write_problem(problem, path);
  const auto read = [&] { EXPECT_EQ(read_problem(path).matrix.rows(), kRows); };
  const int questions = questions_of(read);
  EXPECT_GE(questions, questions_of([&] { read_text(path); }) + kLeastQuestions);
  for (int k = 1; k <= questions; ++k) EXPECT_THROW(questions_of(read, k), Stopped);
}

INSTANTIATE_TEST_SUITE_P(Formats, Stopping, testing::Values("a.mps", "a.lp", "a.mps.gz"));

TEST(StopScope, IsHeardWhileUnpackingAndDecoding) {
  for (const std::string& bytes : {gzipped(std::string(1 << 20, 'a')), std::string(5000, '\xE9'),
                                   "\xFF\xFE" + std::string(10000, 'a'), std::string(5000, '\r')})
    EXPECT_GE(questions_of([&] { decode_text(bytes, "a"); }), kLeastQuestions);
}

TEST(StopScope, IsNotAskedAboutTheRequestsOwnWork) {
  int questions = 0;
  const auto request = [&] {
    ++questions;
    check_stop();
    return false;
  };
  const StopScope scope(request, {});
  check_stop();
  check_stop();
  EXPECT_EQ(questions, 2);
}

}  // namespace
}  // namespace smm::test
