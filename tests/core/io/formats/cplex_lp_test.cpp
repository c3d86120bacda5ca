#include <gtest/gtest.h>

#include "core/io/formats/reading.hpp"

namespace smm::test {
namespace {

void reads_lp(const Case& given) { expect_read("a.lp", given); }
void refuses_lp(const Case& given) { expect_refused("a.lp", given); }

// The tail begins on line 4.
std::string lp_file(const std::string& tail) {
  return "Minimize\n obj: x + y\nSubject To\n" + tail + "\nEnd\n";
}

void gives(const std::string& tail, const std::string& rest, const std::string& warning = "") {
  reads_lp({lp_file(tail), "min 1 x 1 y | " + rest, warning});
}

TEST(CplexLp, ReadsObjectives) {
  reads_lp({"MAXIMISE 2x + 3.5e1y - -z + 2ex + 3 * x - 4\nEND", "max 5 x 35 y 1 z 2 ex -4"});
  reads_lp({"max x\n\\* constant term = 7 *\\\nend", "max 1 x", "a.lp:2: this constant"});
  reads_lp({"max: x;\nend", "max 1 x"});
  reads_lp({"Minimize\n obj: 5\nSubject To\n x >= 1\nEnd", "min +5 | r1: 1 <= 1 x <= inf"});
  reads_lp({"Minimize\n obj:\nst\n -x >= 1\nEnd", "min | r1: 1 <= -1 x <= inf"});
  reads_lp({"min\n 2\n x\n +\n y\nend", "min 2 x 1 y"});
  reads_lp(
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
  gives("age_>60_: x <= 1\nx>=2\nc:y<=3",
        "age_>60_: -inf <= 1 x <= 1 | r2: 2 <= 1 x <= inf | c: -inf <= 1 y <= 3");
  refuses_lp({lp_file("c: x + 2 inf <= 1"),
              "a.lp:4: expected +, -, <=, >= or = but found \"inf\"; that word"});
  gives("bin + 2 end >= 1\nBounds\n end <= 4\n bin free",
        "r1: 1 <= 1 bin 2 end <= inf | -inf <= bin <= inf | 0 <= end <= 4");
  gives("c: f[1,2] + g_('a',_2) + inflow + e1 + ~r = 0",
        "c: 0 <= 1 f[1,2] 1 g_('a',_2) 1 inflow 1 e1 1 ~r <= 0");
  reads_lp(
      {"max\n st: 2 max + min\nst\n max <= 1\nend", "max 2 max 1 min | r1: -inf <= 1 max <= 1"});
  gives("c: m(1 = 1", "c: 1 <= 1 m(1 <= 1", "not as arithmetic");
  gives("c: x/2 = 1", "c: 1 <= 1 x/2 <= 1", "not as arithmetic");
  gives("Bounds:\n x >= -1", "Bounds: -1 <= 1 x <= inf", "drop the colon");
}

// The name as a row's label, at the start, middle and end of a sum, and in each kind of bound.
void reads_name(const std::string& name, const std::string& warning = "",
                const std::string& head = "") {
  const std::string text = fmt::format(
      "{1}Maximize\n obj: {0} + x + 2 {0}\n + y\nSubject To\n {0}: x - {0} + y <= 4\n {0} >= -9\n"
      "Bounds\n {0} free\n -1 <= {0} <= 3\nGenerals\n x {0}\nEnd\n",
      name, head);
  const std::string expected = fmt::format(
      "max 3 {0} 1 x 1 y | {0}: -inf <= -1 {0} 1 x 1 y <= 4 | r2: -9 <= 1 {0} <= inf | -1 <= {0} "
      "<= 3",
      name);
  expect_read("a.lp", {text, expected, warning}, true);
}

TEST(CplexLp, BracketsInANameHoldAnything) {
  for (const std::string index :
       {"Saint-Denis", "-1", "1e-05", "a+b", "a*b", "a^2", "1/2", "<=5", "08:30", "a\\b", "(1,-2)",
        "a,[b-c]", "A×B", "a−b", "a–b", "New\u00A0York"}) {
    reads_name("ship[" + index + "]");
    reads_name("x(" + index + ")#0");
    reads_name("x{" + index + "}");
  }
  reads_name("x[a(b-c]");
  gives("c:z[-1]-2z[+1]+z[-1]>=-3", "c: -3 <= 2 z[-1] -2 z[+1] <= inf");
  gives("c: m(1-x<=2", "c: -inf <= -1 x 1 m(1 <= 2", "not as arithmetic");
}

TEST(CplexLp, ALegalNameIsNeverTakenForAConvenience) {
  for (const char* name : {"##y", "#y", "x,1", "x,y", "x;y", "a//b"}) reads_name(name);
  for (const char* name : {"#", "##", "//y", "x;", "x,"}) reads_name(name, "is a legal name");
  for (const char* name : {",1", "/2", "(y", "y)", "€y"}) reads_name(name, "not as arithmetic");
}

TEST(CplexLp, TypedFilesKeepTheirConveniences) {
  const std::string row = "c: -inf <= 1 x 1 y <= 4";
  for (const char* typed :
       {"c: x + y <= 4;", "c: x + y <= 4 ;", "c: x + y <= 4 #", "c: x + y <= 4 # note: x",
        "### rows\nc: x + y <= 4", "c: x\n# + 2 x\n + y <= 4", "c: x + y <= 4 // x"}) {
    gives(typed, row);
  }
  reads_lp({"max x + y;\nst\n x <= 2 y;\nend", "max 1 x 1 y | r1: -inf <= 1 x -2 y <= 0"});
  gives("c: x + 2 ##y + x,1 + z[-1] <= 4; # all", "c: -inf <= 1 x 2 ##y 1 x,1 1 z[-1] <= 4");
  expect_read("a.lp", {lp_file("Generals\n x # not y or z"), "min 1 x 1 y"}, true);
}

TEST(CplexLp, InGurobisFilesOnlyBlanksPartTokens) {
  const std::string head = "\\ Model m\n\\ LP format - for model browsing. Use MPS format.\n";
  for (const char* name : {"x-y", "a+b", "y*", "*y", "1st", "a<=b", "x[a]b-c]"}) {
    reads_name(name, "not as arithmetic", head);
  }
  reads_name("x[-1]", "", head);
  reads_lp({head + lp_file("c: x-y>=1e-05"), "min 1 x 1 y | c: 1e-05 <= 1 x -1 y <= inf",
            "not as Gurobi writes it"});
  refuses_lp({head + lp_file("c: [ x ^2 + x * y ] <= 1"), "quadratic"});
}

TEST(CplexLp, AFaultIsNamedWhateverTheDialect) {
  refuses_lp({lp_file("c: x + 2 (y <= 1\nd: x y <= 1"), "a.lp:5: expected +, -"});
  refuses_lp({lp_file("c: x <= 1; # fine\nd: x y <= 1"), "a.lp:5: expected +, -"});
  refuses_lp({lp_file("c: x <= 1 / 2"), "fraction"});
  refuses_lp(
      {lp_file("c: 2 (x + y) <= 1"), "a.lp:4: expected a variable but found \"(x\"; multiply"});
  refuses_lp({lp_file("x,y >= 1\nx,y <= 2"), "a.lp:4: \"x,y\" lists several variables"});
}

TEST(CplexLp, LazySectionsMayHaveALevel) {
  gives(
      "Lazy Constraints\n 2 x <= 1\nLazy Constraints 2\n y <= 2\nUser Cuts 1\n c: x <= 3\nLazy "
      "Constraints 3",
      "r1: -inf <= 2 x <= 1 | r2: -inf <= 1 y <= 2 | c: -inf <= 1 x <= 3");
  gives("Lazy Constraints 2 x <= 1", "r1: -inf <= 2 x <= 1");
}

TEST(CplexLp, TheObjectiveMayBeAbsent) {
  for (const std::string rows : {"Subject To", "such that", "ST", "s.t."}) {
    expect_read("-", {rows + "\n x >= 1\nEnd", "min | r1: 1 <= 1 x <= inf"});
  }
  reads_lp({"Bounds\n x <= 1\nEnd", "min | 0 <= x <= 1", "is in no row"});
  refuses_lp({"st\n x >= 1\nmax\n x\nend",
              "a.lp:3: a problem has only one objective, and it comes first"});
  expect_refused("-", {"Subject: my model\nEnd", "this is not an MPS, LP or MTX file"});
}

TEST(CplexLp, ARowMayHaveNeitherNameNorTerms) {
  const std::string warning = "neither name nor terms";
  gives("x >= 3\n >= -1\n <= 2\n y = 1",
        "r1: 3 <= 1 x <= inf | r2: -1 <= <= inf | r3: -inf <= <= 2 | r4: 1 <= 1 y <= 1",
        "a.lp:5: this is a row of its own");
  reads_lp({"min\nst\n = 1\n x <= 1\nend", "min | r1: 1 <= <= 1 | r2: -inf <= 1 x <= 1", warning});
  gives("c: 0 >= -1\n >= 2", "c: -1 <= <= inf | r2: 2 <= <= inf", warning);
  gives("c: 1 <= x\n <= 2", "c: 1 <= 1 x <= 2");
}

TEST(CplexLp, SidesFrom1e20AreInfinite) {
  const std::string text = lp_file(
      "c: -1e20 <= 1e25 x <= 1e+20\nBounds\n -1e29 <= x <= 100000000000000000000\n y <= 9e19");
  reads_lp({text, "min 1 x 1 y | c: -inf <= 1e+25 x <= inf | -inf <= x <= inf | 0 <= y <= 9e+19",
            "a.lp:4: this and any other"});
  int warnings = 0;
  parse_problem(text, "a.lp", {false, [&](const std::string&) { ++warnings; }});
  EXPECT_EQ(warnings, 1);
  refuses_lp({lp_file("c: x = 1e20"), "a.lp:4: no point can meet"});
  refuses_lp({lp_file("Bounds\n x >= 1e20"), "a.lp:5: the lower bound"});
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
  const std::string text = lp_file("Bounds\n x <= 7\nGenerals\n x\nBinaries\n y");
  refuses_lp({text, "a.lp:7: column \"x\" is integer"});
  expect_read("a.lp", {text, "min 1 x 1 y | 0 <= x <= 7 | 0 <= y <= 1"}, true);
}

TEST(CplexLp, ABinaryOverridesWiderBoundsWithAWarning) {
  const std::string unit = "min 1 x 1 y | 0 <= x <= 1";
  for (const char* tail : {"Bounds\n x <= 5\nBinary\n x", "Binary\n x\nBounds\n x <= 5",
                           "Bounds\n x free\nBinary\n x"}) {
    expect_read("a.lp", {lp_file(tail), unit, "\"x\" is binary, so its declared bounds"}, true);
  }
  expect_read("a.lp", {lp_file("Bounds\n 0 <= x <= 1\nBinary\n x"), unit}, true);
  expect_read("a.lp", {lp_file("Bounds\n x = 1\nBinary\n x"), "min 1 x 1 y | 1 <= x <= 1"}, true);
}

TEST(CplexLp, RefusesWhatIsNotLinear) {
  refuses_lp({"min\n x + [ x^2 ] / 2\nend", "a.lp:2: this is a quadratic term"});
  refuses_lp({lp_file("c: x * y <= 1"), "a.lp:4: this is a quadratic term"});
  refuses_lp({lp_file("c: x^2 <= 1"), "quadratic"});
  refuses_lp({lp_file("c: y = 1 -> x <= 1"), "indicator"});
  refuses_lp({lp_file("SOS\n s: S1:: x:1 y:2"), "a.lp:4: the section \"SOS\" is not supported"});
  refuses_lp({lp_file("Semi-Continuous\n x"), "not supported"});
  refuses_lp({lp_file("General Constraints\n g: x = ABS ( y )"), "not supported"});
}

TEST(CplexLp, RefusesWhatWouldBeMisread) {
  refuses_lp(
      {lp_file("c: x <= 40 hours"), "a.lp:4: \"hours\" appears only on this right-hand side"});
  refuses_lp({lp_file("c: 2(x + y) <= 1"), "multiply brackets out"});
  refuses_lp({lp_file("c: 1,5x <= 1"), "decimal point"});
  refuses_lp({lp_file("c: x <= 1,000"), "decimal point"});
  refuses_lp(
      {lp_file("c: x + y <= 1\nBounds\n x,y free"), "a.lp:6: \"x,y\" lists several variables"});
  refuses_lp({lp_file("c: x <= 1 000"), "a.lp:4: expected the end of the line"});
  refuses_lp({lp_file("c: x <= 1/2"), "fraction"});
  refuses_lp({lp_file("c: x y <= 1"), "a.lp:4: expected +, -, <=, >= or = but found \"y\""});
  refuses_lp({lp_file("x >= y\n- x <= 2"), "a.lp:5: this line may go on"});
  refuses_lp({lp_file("c: 1 <= x >= 0"), "a range must read"});
  refuses_lp({lp_file("c: x <="), "expected a right-hand side"});
  refuses_lp({lp_file("c: x <= nan"), "a.lp:4: NaN"});
  refuses_lp({lp_file("c: 1e30 x <= 1"), "is infinite"});
  refuses_lp({lp_file("c: x + inf <= inf"), "is infinite"});
  refuses_lp({lp_file("c: x >= inf"), "no point can meet"});
  refuses_lp({lp_file("Bounds\n x + y <= 1"), "a.lp:5: expected"});
  refuses_lp({lp_file("Maximize\n x"), "a.lp:4: a problem has only one objective"});
  refuses_lp({lp_file("") + "c: x <= 1", "a.lp:6: \"c\" follows End"});
  refuses_lp({"min x\n c: x >= 1\nend", "a.lp:2: expected +, - or Subject To"});
  refuses_lp({"min\nend", "no variables"});
}

TEST(CplexLp, ACutAnywhereIsReportedAsSuch) {
  const std::string whole = lp_file("c: 2.5e+1 x - y <= 15\nBounds\n -inf <= x <= 25\n y free");
  for (std::size_t size = 8; size + 1 < whole.size(); ++size) {
    refuses_lp({whole.substr(0, size), "incomplete"});
  }
}

}  // namespace
}  // namespace smm::test
