#include <gtest/gtest.h>

#include "core/io/formats/reading.hpp"

namespace smm::test {
namespace {

void reads(const Case& given) { expect_read("a.mps", given); }
void relaxes(const Case& given) { expect_read("a.mps", given, true); }
void refuses(const Case& given) { expect_refused("a.mps", given); }

// The tail begins on line 7.
std::string file(const std::string& tail, const std::string& row_type = "L") {
  return "NAME\nROWS\n N z\n " + row_type + " c\nCOLUMNS\n x z 1 c 2\n" + tail + "\nENDATA\n";
}

std::string with_row(const std::string& lower, const std::string& upper) {
  return "min 1 x | c: " + lower + " <= 2 x <= " + upper;
}

const std::string kPlain = with_row("-inf", "0");

TEST(Mps, ReadsEveryBoundType) {
  const auto bounds = [](const std::string& lines, const std::string& interval,
                         const std::string& warning = "") {
    reads({file("BOUNDS\n" + lines), kPlain + " | " + interval, warning});
  };
  bounds(" UP b x 4\n LO b x -1", "-1 <= x <= 4");
  bounds(" FX x 3", "3 <= x <= 3");
  bounds(" FR b x", "-inf <= x <= inf");
  bounds(" FR x 0", "-inf <= x <= inf");
  bounds(" UP b x 4\n MI b x 0", "-inf <= x <= 4");
  bounds(" LO x 1\n PL x", "1 <= x <= inf");
  bounds(" LO b x -1e30\n UP b x +Infinity", "-inf <= x <= inf");
  bounds(" UP b x 0", "0 <= x <= 0");
  bounds(" UP b x -2", "-inf <= x <= -2", "a.mps:8: column \"x\" has a negative upper bound");
  bounds(" UP b x -2\n LO b x 0", "0 <= x <= -2");
  bounds(" UP b x 2\n UP b x 3", "0 <= x <= 3", "replaced by 3");
  bounds(" UP b x 2\n UP other x 3", "0 <= x <= 2", "a.mps:9: the set \"other\" is ignored");
}

TEST(Mps, RangesFollowTheRowType) {
  const std::string rhs = "RHS\n b c 5\n";
  reads({file(rhs + "RANGES\n r c -2", "L"), with_row("3", "5")});
  reads({file(rhs + "RANGES\n r c -2", "G"), with_row("5", "7")});
  reads({file(rhs + "RANGES\n r c -2", "E"), with_row("3", "5")});
  reads({file("RANGES\n c 2\n" + rhs, "E"), with_row("5", "7")});
  reads({file(rhs + "RANGES\n r c 1e30", "E"), with_row("5", "inf")});
  reads({file("RHS\n c 1e30\nRANGES\n c 1e30"), with_row("-inf", "inf")});
  reads({file("RANGES\n r z 2"), kPlain, "a range on an N row"});
}

TEST(Mps, ReadsRightHandSides) {
  reads({file("RHS\n c 5 z 3"), "min 1 x -3 | c: -inf <= 2 x <= 5"});
  reads({file("RHS\nRHS c .5D+1"), with_row("-inf", "5")});
  reads({file("RHS\n one c 5\n two c 6"), with_row("-inf", "5"), "\"two\" is ignored"});
  reads({file("RHS\n b c 5\n b c 6"), with_row("-inf", "6"), "replaced by 6"});
  reads({file("RHS\n b c 1e-999"), kPlain});
  reads({file("RHS\n b c 1e999"), with_row("-inf", "inf")});
}

TEST(Mps, SidesFrom1e20AreInfinite) {
  const std::string warning = "a.mps:8: this and any other";
  reads({file("RHS\n c 1e20\nRANGES\n c 5"), with_row("-inf", "inf"), warning});
  reads({file("RANGES\n c 1e20\nRHS\n c 5e19"), with_row("-inf", "5e+19"), warning});
  reads({file("BOUNDS\n LO x -1e20\n UP x 1e25"), kPlain + " | -inf <= x <= inf", warning});
  reads({file("RHS\n z 1e20"), "min 1 x -1e+20 | c: -inf <= 2 x <= 0"});
}

TEST(Mps, LazySectionsMayHaveALevel) {
  reads(
      {"ROWS\n N z\nLAZYCONS\n L a\nLAZYCONS 2\n L b\nUSERCUTS 1\n G 3\nCOLUMNS\n x a 1 b "
       "2\nENDATA",
       "min | a: -inf <= 1 x <= 0 | b: -inf <= 2 x <= 0 | 3: 0 <= <= inf"});
}

TEST(Mps, ChoosesSenseAndObjective) {
  const std::string body = "ROWS\n N a\n N b\nCOLUMNS\n x a 1 b 2\nENDATA";
  reads({body, "min 1 x"});
  reads({"OBJSENSE\n  MAXIMIZE\nNAME n\n" + body, "max 1 x"});
  reads({"NAME\nOBJSENSE MAX\nOBJNAME b\n" + body, "max 2 x"});
  reads({"objsense\nmin\nobjname\n b\n" + body, "min 2 x"});
  reads({"*SENSE:Maximize\n" + body, "max 1 x", "a.mps:1: maximising"});
  reads({"*SENSE:Maximize\nOBJSENSE MIN\n" + body, "min 1 x"});
  reads({"ROWS\n E c\nCOLUMNS\n x c 1\nENDATA", "min | c: 0 <= 1 x <= 0"});
  refuses({"OBJNAME d\n" + body, "a.mps:1: OBJNAME"});
  refuses({"OBJSENSE\n UP\n" + body, "a.mps:2: OBJSENSE must be"});
}

TEST(Mps, ColumnsMayReturnAndRepeat) {
  reads({"ROWS\n N z\n L c\nCOLUMNS\n x c 1\n y c 2\n x z 3\nENDATA",
         "min 3 x | c: -inf <= 1 x 2 y <= 0"});
  reads({file(" x c 3"), "min 1 x | c: -inf <= 5 x <= 0", "several entries in row \"c\""});
  reads(
      {file(" u z 0\n v z 0\n w z 0\n x c 3"), "min 1 x | c: -inf <= 5 x <= 0", "several entries"});
  reads(
      {file(" x z 3"), "min 4 x | c: -inf <= 2 x <= 0", "a.mps:7: column \"x\" has several costs"});
}

TEST(Mps, AnyWordCanBeAName) {
  reads(
      {"ROWS\nN RHS\nL 1\nG $r\nCOLUMNS\nRHS RHS 1 1 2\nENDATA $r 3\n *x 1 4\n7 1 5\nRHS\n"
       "RHS 1 6 $r 7\nBOUNDS\nFR 1 7\nENDATA",
       "min 1 RHS | 1: -inf <= 2 RHS 4 *x 5 7 <= 6 | $r: 7 <= 3 ENDATA <= inf | -inf <= 7 <= inf"});
}

TEST(Mps, SkipsComments) {
  reads({file("* one\n\n   * two\n# three\n y z 0 $ four\nRHS\n b c 0 $five"), kPlain});
  reads({file("") + "notes", kPlain, "a.mps:9: the text after ENDATA"});
}

TEST(Mps, FixedNamesMayHoldSpaces) {
  reads(
      {"NAME          TWO WORDS\n"
       "ROWS\n"
       " N  ALL COST\n"
       "  G ROW 1     $ a comment\n"
       "COLUMNS\n"
       "    Größe 1   ALL COST            1.   ROW 1               2.\n"
       "    Y 2       ALL COST            3.   $ another comment\n"
       "              ROW 1               4.\n"
       "RHS\n"
       "              ROW 1               5.\n"
       "BOUNDS\n"
       " UP SET 1     Y 2                 6.\n"
       "ENDATA\n",
       "min 1 Größe 1 3 Y 2 | ROW 1: 5 <= 2 Größe 1 4 Y 2 <= inf | 0 <= Y 2 <= 6"});
}

TEST(Mps, AFreeFileMayFitTheFixedColumnsByChance) {
  reads({"ROWS\n N  z\n L  c\nCOLUMNS\n    x    z    1    c    2\nENDATA", kPlain});
}

TEST(Mps, IntegersNeedRelax) {
  const std::string marked = file(" m 'MARKER' 'INTORG'\n y z 1\n m 'MARKER' 'INTEND'\n w z 1");
  refuses({marked, "a.mps:8: column \"y\" is integer"});
  relaxes({marked, "min 1 x 1 y 1 w | c: -inf <= 2 x <= 0 | 0 <= y <= 1", "means [0, 1]"});
  for (const char* bound : {" BV b x", " LI b x 1", " UI b x 1"}) {
    refuses({file(std::string("BOUNDS\n") + bound), "--relax"});
  }
  relaxes({file("BOUNDS\n BV b x"), kPlain + " | 0 <= x <= 1"});
  relaxes(
      {file("BOUNDS\n UP b x 5\n BV b x"), kPlain + " | 0 <= x <= 1", "a.mps:9: \"x\" is binary"});
  relaxes({file("BOUNDS\n LI b x 2\n UI b x 5"), kPlain + " | 2 <= x <= 5"});
}

TEST(Mps, RefusesWhatIsNotLinear) {
  reads({file("QUADOBJ\nSOS"), kPlain});
  refuses({file("QUADOBJ\n x x 1"), "a.mps:7: QUADOBJ holds quadratic terms"});
  refuses({file("QCMATRIX c\n x x 1"), "quadratic"});
  refuses({file("") + "NAME\nQMATRIX\n x x 1\nENDATA", "quadratic"});
  refuses({file("SOS\n S1 SOS s 1"), "SOS is not supported"});
  refuses({file("INDICATORS\n IF c x 1"), "INDICATORS is not supported"});
  refuses({file(" m 'MARKER' 'SOSORG'"), "SOSORG"});
  refuses({file("BOUNDS\n SC b x 4"), "semi-continuous"});
}

TEST(Mps, NamesTheLineAndCauseOfAFault) {
  refuses({file(" y d 1"), "a.mps:7: row \"d\" is not declared in ROWS"});
  refuses({file(" $y d 1"), "a.mps:7: row \"d\" is not declared in ROWS"});
  refuses({file(" y c NaN"), "a.mps:7: NaN"});
  refuses({file(" y c 1e30"), "a.mps:7: \"1e30\" is infinite"});
  refuses({file(" y c 1,5"), "decimal point"});
  refuses({file(" y c 1.5x"), "\"1.5x\" is not a number"});
  refuses({file(" y c"), "a.mps:7: expected \"column row value"});
  refuses({file(" y c 1 z 2 c 3"), "a.mps:7: expected"});
  refuses({file("RHS\n b c"), "a.mps:8: expected"});
  refuses({file("RHS\n b c -1e30"), "a.mps:8: no point can meet"});
  refuses({file("BOUNDS\n UP b y 1"), "a.mps:8: column \"y\" does not appear"});
  refuses({file("BOUNDS\n UP b x"), "a.mps:8: expected"});
  refuses({file("BOUNDS\n XX b x 1"), "not a bound type"});
  refuses({file("BOUNDS\n LO b x inf"), "a.mps:8: the lower bound of \"x\" is +infinity"});
  refuses({file("BONDS\n UP b x 1"), "a.mps:7: \"BONDS\" is not a section"});
  refuses({file("", "Q"), "a.mps:4: \"Q\" is not a row type"});
  refuses({file("", "L c\n G"), "a.mps:5: row \"c\" is declared twice"});
  refuses({"NAME\nROWS\n N z\nCOLUMNS\nENDATA", "no variables"});
  refuses({"NAME A\n 3 2 0 4 1 2\n 0 0 0\nxyz", "emps"});
}

TEST(Mps, ACutAnywhereIsReportedAsSuch) {
  const std::string whole = file("RHS\n b c 15\nBOUNDS\n UP b x 25");
  for (std::size_t size = 4; size + 1 < whole.size(); ++size) {
    refuses({whole.substr(0, size), "incomplete"});
  }
}

}  // namespace
}  // namespace smm::test
