#include <gtest/gtest.h>

#include "core/lp/formats/reading.hpp"

namespace smm::test {
namespace {

void reads(const Case& given) { expect_read("a.lp", given); }
void refuses(const Case& given) { expect_refused("a.lp", given); }

// The tail begins on line 4.
std::string file(const std::string& tail) {
  return "Minimize\n obj: x + y\nSubject To\n" + tail + "\nEnd\n";
}

void gives(const std::string& tail, const std::string& rest, const std::string& warning = "") {
  reads({file(tail), "min 1 x 1 y | " + rest, warning});
}

TEST(CplexLp, ReadsObjectives) {
  reads({"MAXIMISE 2x + 3.5e1y - -z + 2ex + 3 * x - 4\nEND", "max 5 x 35 y 1 z 2 ex -4"});
  reads({"max x\n\\* constant term = 7 *\\\nend", "max 1 x", "a.lp:2: this constant"});
  reads({"max: x;\nend", "max 1 x"});
  reads({"Minimize\n obj: 5\nSubject To\n x >= 1\nEnd", "min +5 | r1: 1 <= 1 x <= inf"});
  reads({"Minimize\n obj:\nst\n -x >= 1\nEnd", "min | r1: 1 <= -1 x <= inf"});
  reads({"min\n 2\n x\n +\n y\nend", "min 2 x 1 y"});
  reads(
      {"max x s.t. a: x <= 1 b: x >= 0 end", "max 1 x | a: -inf <= 1 x <= 1 | b: 0 <= 1 x <= inf"});
}

TEST(CplexLp, ReadsEverySpellingOfARelation) {
  for (const std::string sign : {"<=", "=<", "<", "≤"})
    gives("c:x" + sign + "2", "c: -inf <= 1 x <= 2");
  for (const std::string sign : {">=", "=>", ">", "≥"})
    gives("c:x" + sign + "-2", "c: -2 <= 1 x <= inf");
  for (const std::string sign : {"=", "=="}) gives("c: x " + sign + " + 2", "c: 2 <= 1 x <= 2");
}

TEST(CplexLp, ReadsRangedReversedAndTwoSidedRows) {
  gives("c: -1 <= x + 1\n - y <= 5", "c: -2 <= 1 x -1 y <= 4");
  gives("c: 5 >= x >= -inf", "c: -inf <= 1 x <= 5");
  gives("c: 5 >= x + 2 y", "c: -inf <= 1 x 2 y <= 5");
  gives("c: x + 2 + x <= 3 y + 7", "c: -inf <= 2 x -3 y <= 5");
  gives("c: x >= -1e30", "c: -inf <= 1 x <= inf");
  gives("c: >= 3", "c: 3 <= <= inf");
  gives("c:\n+1 x\n+2 y\n<=\n3", "c: -inf <= 1 x 2 y <= 3");
  gives("x <= 3\n-y <= 4", "r1: -inf <= 1 x <= 3 | r2: -inf <= -1 y <= 4");
  gives("c: 2×x −\u00A0y – x ≤ ∞", "c: -inf <= 1 x -1 y <= inf");
}

TEST(CplexLp, RowNamesAreUnique) {
  gives("x = 1\nr1: x = 2", "r1_: 1 <= 1 x <= 1 | r1: 2 <= 1 x <= 2");
  gives("c: x = 1\nc: x = 2", "c: 1 <= 1 x <= 1 | c_2: 2 <= 1 x <= 2", "a.lp:5: an earlier row");
}

TEST(CplexLp, KeywordsAndOddWordsCanBeNames) {
  gives("end: x = 1\n1: x = 2\na-b : x = 3",
        "end: 1 <= 1 x <= 1 | 1: 2 <= 1 x <= 2 | a-b: 3 <= 1 x <= 3");
  gives("bin + 2 end >= 1\nBounds\n end <= 4\n bin free",
        "r1: 1 <= 1 bin 2 end <= inf | -inf <= bin <= inf | 0 <= end <= 4");
  gives("c: f[1,2] + g_('a',_2) + inflow + e1 + ~r = 0",
        "c: 0 <= 1 f[1,2] 1 g_('a',_2) 1 inflow 1 e1 1 ~r <= 0");
  reads({"max\n st: 2 max + min\nst\n max <= 1\nend", "max 2 max 1 min | r1: -inf <= 1 max <= 1"});
  gives("c: m(1 = 1", "c: 1 <= 1 m(1 <= 1", "not as arithmetic");
  gives("c: x/2 = 1", "c: 1 <= 1 x/2 <= 1", "not as arithmetic");
  gives("Bounds:\n x >= -1", "Bounds: -1 <= 1 x <= inf", "drop the colon");
}

TEST(CplexLp, ReadsBounds) {
  gives("Bounds\n x <= 4\n -1 <= y", "0 <= x <= 4 | -1 <= y <= inf");
  gives("bound\n -INF <= x <= +Infinity\n 3 >= y >= 1", "-inf <= x <= inf | 1 <= y <= 3");
  gives("Bounds\n x Free\n y = -2\n new >= 1", "-inf <= x <= inf | -2 <= y <= -2 | 1 <= new <= inf",
        "a.lp:7: \"new\" is in no row");
  gives("Bounds\n 2 <= x <= 1", "2 <= x <= 1");
  gives("Bounds\n x <= -2", "0 <= x <= -2", "a.lp:5: \"x\" has a negative upper bound");
  gives("Bounds\n x <= -2\n x >= -3", "-3 <= x <= -2");
}

TEST(CplexLp, SkipsCommentsAndEmptySections) {
  gives("\\* a *\\\nc: x \\ b\n = 1 # c\n// d\nbin\ngen\nsemi-continuous\nsos", "c: 1 <= 1 x <= 1");
}

TEST(CplexLp, IntegersNeedRelax) {
  const std::string text = file("Bounds\n x <= 7\nGenerals\n x\nBinaries\n y");
  refuses({text, "a.lp:7: column \"x\" is integer"});
  expect_read("a.lp", {text, "min 1 x 1 y | 0 <= x <= 7 | 0 <= y <= 1"}, true);
}

TEST(CplexLp, RefusesWhatIsNotLinear) {
  refuses({"min\n x + [ x^2 ] / 2\nend", "a.lp:2: this is a quadratic term"});
  refuses({file("c: x * y <= 1"), "a.lp:4: this is a quadratic term"});
  refuses({file("c: x^2 <= 1"), "quadratic"});
  refuses({file("c: y = 1 -> x <= 1"), "indicator"});
  refuses({file("SOS\n s: S1:: x:1 y:2"), "a.lp:4: the section \"SOS\" is not supported"});
  refuses({file("Semi-Continuous\n x"), "not supported"});
  refuses({file("General Constraints\n g: x = ABS ( y )"), "not supported"});
}

TEST(CplexLp, RefusesWhatWouldBeMisread) {
  refuses({file("c: x <= 40 hours"), "a.lp:4: \"hours\" appears only on this right-hand side"});
  refuses({file("c: 2(x + y) <= 1"), "multiply brackets out"});
  refuses({file("c: 1,5x <= 1"), "decimal point"});
  refuses({file("c: x <= 1,000"), "decimal point"});
  refuses({file("c: x + y <= 1\nBounds\n x,y free"), "a.lp:6: \"x,y\" lists several variables"});
  refuses({file("c: x <= 1 000"), "a.lp:4: expected the end of the line"});
  refuses({file("c: x <= 1/2"), "fraction"});
  refuses({file("c: x y <= 1"), "a.lp:4: expected +, -, <=, >= or = but found \"y\""});
  refuses({file("x >= y\n- x <= 2"), "a.lp:5: this line may go on"});
  refuses({file("c: 1 <= x >= 0"), "a range must read"});
  refuses({file("c: x <="), "expected a right-hand side"});
  refuses({file("c: x <= nan"), "a.lp:4: NaN"});
  refuses({file("c: 1e30 x <= 1"), "is infinite"});
  refuses({file("c: x + inf <= inf"), "is infinite"});
  refuses({file("c: x >= inf"), "no point can meet"});
  refuses({file("Bounds\n x + y <= 1"), "a.lp:5: expected"});
  refuses({file("Maximize\n x"), "a.lp:4: a problem has only one objective"});
  refuses({file("") + "c: x <= 1", "a.lp:6: \"c\" follows End"});
  refuses({"min x\n c: x >= 1\nend", "a.lp:2: expected +, - or Subject To"});
  refuses({"min\nend", "no variables"});
}

TEST(CplexLp, ACutAnywhereIsReportedAsSuch) {
  const std::string whole = file("c: 2.5e+1 x - y <= 15\nBounds\n -inf <= x <= 25\n y free");
  for (std::size_t size = 8; size + 1 < whole.size(); ++size) {
    refuses({whole.substr(0, size), "incomplete"});
  }
}

}  // namespace
}  // namespace smm::test
