#include "core/io/formats/mtx.hpp"

#include <gtest/gtest.h>

#include "core/io/atomic_file.hpp"
#include "core/io/formats/problem_files.hpp"
#include "core/io/formats/reading.hpp"

namespace smm::test {
namespace {

constexpr const char* kExpected =
    "min -1 x1 2 x2 | r1: 5 <= 3 x1 4 x2 <= 5 | -inf <= x1 <= 6 | 1 <= x2 <= inf";

class MtxSet : public ::testing::Test {
 protected:
  MtxSet() {
    put("a.mtx", "% no banner\n1 2 2\n\n1\t2\t4\n1 1 3");
    put("a_b.mtx", "1 1\n5\n");
    put("a_c.mtx", "%%MatrixMarket matrix array real general\n2 1\n-1\n2\n");
    put("a_lo.mtx", "2 1\r\n-1e+308\r\n1\r\n");
    put("a_hi.mtx.gz", gzipped("2 1\n6\n1e+308"));
  }

  void put(const std::string& name, const std::string& text) { write_file(folder / name, text); }

  void refuses(const std::string& name, const std::string& text, const std::string& part) {
    const std::string good = read_bytes(folder / name);
    put(name, text);
    EXPECT_TRUE(fails_with(part, [&] { read_problem(folder / "a.mtx"); }));
    put(name, good);
  }

  ScratchFolder folder;
};

TEST_F(MtxSet, FiveFilesMakeOneProblem) {
  const Problem problem = read_problem(folder / "a.mtx");
  EXPECT_EQ(describe(problem), kExpected);
  EXPECT_EQ(problem.name, "a");
  expect_read(folder / "a.mtx", {"1 2\n3\n4", kExpected});
  expect_read(folder / "a.mtx", {"1 2 3\n1 1 1\n1 2 4\n1 1 2", kExpected, "entry (1, 1)"});
}

TEST_F(MtxSet, BoundsFrom1e20AreInfinite) {
  put("a_lo.mtx", "2 1\n-1e20\n1");
  expect_read(folder / "a.mtx", {"1 2\n3\n4", kExpected, "a_lo.mtx:2: this and any other"});
  refuses("a_b.mtx", "1 1\n1e20", "a_b.mtx:2: \"1e20\" is infinite");
}

TEST_F(MtxSet, NamesTheFileLineAndCauseOfAFault) {
  refuses("a.mtx", "1 2 2\n1 1 3\n", "a.mtx:2: the file is incomplete");
  refuses("a.mtx", "1 2 1\n1 1 3\n1 2 4", "a.mtx:3: more values than the 1");
  refuses("a.mtx", "1 2 1\n1 3 3", "a.mtx:2: column \"3\" is not one of 1 to 2");
  refuses("a.mtx", "1 2 1\n0 1 3", "row \"0\"");
  refuses("a.mtx", "1 2 1\n1 1", "a.mtx:2: expected");
  refuses("a.mtx", "1 2000000000 0", "past the limit");
  refuses("a.mtx", "%%MatrixMarket matrix coordinate real symmetric\n2 2 0", "symmetric");
  refuses("a_b.mtx", "2 1\n5\n6", "a_b.mtx:1: the vector has 2 values, but the matrix needs 1");
  refuses("a_c.mtx", "2 1\n1\nnan", "a_c.mtx:3: NaN");
  refuses("a_lo.mtx", "2 1\n1\n1e308", "a_lo.mtx:3: \"1e308\" is infinite");
  EXPECT_TRUE(fails_with("name the matrix", [&] { read_problem(folder / "a_b.mtx"); }));
  EXPECT_TRUE(fails_with("cannot be piped", [] { parse_problem("1 1 0", "-"); }));
}

TEST_F(MtxSet, AFolderListsOnlyItsProblems) {
  for (const char* name : {"a_so.mtx", "c.LP", "b.mps.gz", "d_b.lp", "notes.txt", "._c.lp"})
    put(name, "");
  std::filesystem::create_directory(folder / "old.lp");
  EXPECT_EQ(problem_files(folder.path()), (std::vector{folder / "a.mtx", folder / "b.mps.gz",
                                                       folder / "c.LP", folder / "d_b.lp"}));
  EXPECT_TRUE(fails_with("cannot list", [&] { problem_files(folder / "none"); }));
}

TEST(MtxVector, IsAColumnOrARow) {
  EXPECT_EQ(parse_mtx_vector("2 1\n0.5\n-3 % last\n", "v"), (std::vector{0.5, -3.0}));
  EXPECT_EQ(parse_mtx_vector("1 2\n0.5\n-3", "v"), (std::vector{0.5, -3.0}));
  EXPECT_TRUE(
      fails_with("v:1: expected a vector", [] { parse_mtx_vector("2 2\n1\n2\n3\n4", "v"); }));
  EXPECT_TRUE(fails_with("v:1: the file is empty", [] { parse_mtx_vector("", "v"); }));
}

}  // namespace
}  // namespace smm::test
