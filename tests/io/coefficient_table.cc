#include "io/input_fixture.h"

namespace
{
using namespace wgmg;
using namespace wgmg::testing_input;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

const std::string three_keywords = "NOECHO\n-- a comment\nPERMX -- mD\n2*1 2 3 /\n"
                                   "permy\n4*5\n/ the end\nPERMZ\n6 7 8 9/\n";

class CoefficientTable : public InputFolder
{
protected:
  /// The settings for the unit square or cube with this table in k.inc.
  RunSettings with(const std::string &table, const Texts &overrides = {}) const
  {
    write("k.inc", table);
    return read("subsection Coefficient table\nset Files = k.inc\nset Grid size = 2, 2\nend",
                overrides);
  }

  static std::vector<double> in(const RunSettings &settings, const Position &point)
  {
    return at(settings.problem.material.coefficient, point);
  }

  static std::vector<double> quarters(const RunSettings &s)
  {
    return {in(s, {0.4, 0.4, 0})[0], in(s, {0.6, 0.4, 0})[0], in(s, {0.4, 0.6, 0})[0],
            in(s, {0.6, 0.6, 0})[0]};
  }
};

TEST_F(CoefficientTable, TakesAnyLayout)
{
  for (const char *text : {"1.5 1.5 150 0.25", "1.5,1.5\r\n150,.25\r\n,\r\n", "1.5;1.5;150;0.25;",
                           "1.5\t1.5\n\n150\n0.25\n", "\xEF\xBB\xBF+1.5, 15e-1; 1.5D+02 2.5d-1",
                           "\"1.5\",\"1.5\"\n\"150\",\"0.25\"", "# mD\n2*1.5 150 0.25 /",
                           "Layer 85\nk [mD]\n1.5 1.5\n150 0.25",
                           "PORO\n4*0.2 /\nPERMX\n2*1.5 -- 7 8\n1*150 0.25\n/\nECHO"})
    EXPECT_THAT(quarters(with(text)), ElementsAre(1.5, 1.5, 150, 0.25)) << text;
}

TEST_F(CoefficientTable, ScalesTurnsAndSpansTheMesh)
{
  EXPECT_THAT(quarters(with("1 2 3 4", {"Coefficient table/Layer order=top first",
                                        "Coefficient table/Scale=0.5"})),
              ElementsAre(1.5, 2, 0.5, 1));
  const RunSettings s =
      with("1 2 3 4 5 6",
           {"Dimension=3", "Mesh/Lower corner=-6", "Mesh/Upper corner=0",
            "Coefficient table/Grid size=1,2,3", "Coefficient table/Layer order=top first"});
  EXPECT_THAT(in(s, {-1, -1, -5}), ElementsAre(6));
  EXPECT_THAT(in(s, {-1, -4, -1}), ElementsAre(1));
}

TEST_F(CoefficientTable, GivesEachAxisItsKeywordOrFile)
{
  const std::string size = "Coefficient table/Grid size=";
  const Position corner = {1, 1, 1};
  EXPECT_THAT(in(with(three_keywords, {"Dimension=3", size + "2,2,1"}), corner),
              ElementsAre(3, 5, 9));
  EXPECT_THAT(in(with(three_keywords, {size + "2,1,2"}), corner), ElementsAre(3, 9));
  EXPECT_THAT(in(with(three_keywords, {size + "2,2,1"}), corner), ElementsAre(3, 5));
  EXPECT_THAT(with(three_keywords, {size + "2,2,1"}).remarks, IsEmpty());
  EXPECT_THAT(in(with(three_keywords), corner), ElementsAre(3, 5));
  EXPECT_THAT(with(three_keywords).remarks, ElementsAre(HasSubstr("nx, 1, nz")));
  EXPECT_THAT(in(with("PERMZ\n4*2 /\nPERMX\n4*1 /"), corner), ElementsAre(1, 2));

  const std::string files =
      "Coefficient table/Files=" + write("a", "4*7") + "," + write("b", "4*8");
  EXPECT_THAT(in(with("", {files}), corner), ElementsAre(7, 8));
  EXPECT_THAT(error_of([&] {
                with("", {files, "Dimension=3", size + "2,2,1"});
              }),
              HasSubstr("2 files for 3 axes"));
  EXPECT_THAT(error_of([&] {
                with("PERMX\n4*1/\nPERMZ\n4*1/", {"Dimension=3", size + "2,2,1"});
              }),
              HasSubstr("PERMY is missing"));
}

TEST_F(CoefficientTable, FaultsNameLineAndValue)
{
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"1 2\n3\n", "k.inc:2: the file has 3 values, but Grid size asks for 4"},
      {"PERMX\n1 2 3 4\n5\n6 /", "k.inc:3: PERMX has 6 values, but Grid size asks for 4"},
      {"4000000000*1", "4000000000 values"},
      {"", "0 values"},
      {"n.a. 2\n3 4", "\"n.a.\" was taken for a heading"},
      {"1 2\n-3 4", "k.inc:2: the value \"-3\" is not positive"},
      {"1 0 3 4", "\"0\" is not positive"},
      {"NaN 2 3 4", "\"NaN\" is not positive"},
      {"1 2 inf 4", "\"inf\""},
      {"1 2 3 1e999", "\"1e999\" is not a number"},
      {"1 2\n3 4mD", "k.inc:2: \"4mD\" is not a number"},
      {"1 2 3 1/2", "\"1/2\""},
      {"1,5;2,5\n3,5;4,5", "decimals take a point"},
      {"0,5 2,5 3,5 4,5", "decimals take a point"},
      {"\"1,5\",\"2,5\"", "not a number"},
      {"PERMX\n1 3* /", "20*1.5"},
      {"PERMX\n1 2 3 4", "no closing"},
      {"PERMX\n4*1\nPERMY\n4*1 /", "no closing"},
      {"PERMX\n4*1 /\nPERMX\n4*2 /", "twice"},
      {"PERMX\n4*1 /\nMULTIPLY\nPERMX 2 /\n/", "k.inc:3: found \"MULTIPLY\""},
      {"PORO\n4*0.2 /", "must give PERMX"},
      {"4*1 /\n4*2 /", "more after"}};
  for (const auto &fault : cases)
    EXPECT_THAT(error_of([&] { with(fault.first); }), HasSubstr(fault.second));
  EXPECT_THAT(error_of([&] { with("4*1", {"Coefficient table/Scale=0"}); }), HasSubstr("positive"));
  EXPECT_THAT(error_of([&] { with("4*1", {"Coefficient table/Grid size=1e9,1e9"}); }),
              HasSubstr("memory"));
}

TEST_F(CoefficientTable, MutationsAreRefusedOrGivePositiveValues)
{
  std::mt19937 random(4);
  int n_read = 0;
  for (int round = 0; round < 1000; ++round)
    error_of([&] {
      const std::string text =
          mutate(round % 2 == 0 ? three_keywords : "k\n1.5,2e1;\"3\" 4D0\n", random);
      EXPECT_THAT(quarters(with(text)), testing::Each(testing::Gt(0))) << text;
      ++n_read;
    });
  EXPECT_GT(n_read, 50);
  EXPECT_LT(n_read, 700);
}

TEST_F(CoefficientTable, ReadsSpe10)
{
  if (std::string(WGMG_EXTERNAL_DATA).empty())
    GTEST_SKIP() << "needs WGMG_EXTERNAL_DATA";
  const std::string data = WGMG_EXTERNAL_DATA "/spe10/", layers = data + "model2_layers84_85_perm";
  const RunSettings section =
      read("set Dimension = 2",
           {"Coefficient table/Files=" + data + "model1_perm.inc",
            "Coefficient table/Grid size=100, 20", "Coefficient table/Layer order=top first"});
  EXPECT_THAT(section.remarks, IsEmpty());
  EXPECT_THAT(in(section, {0.005, 0.99, 0}), ElementsAre(69.449));

  const RunSettings slab = read(
      "", {"Dimension=3", "Coefficient table/Grid size=60, 220, 2",
           "Coefficient table/Files=" + layers + "x.txt," + layers + "y.txt," + layers + "z.txt"});
  for (int axis = 0; axis < 3; ++axis) {
    std::ifstream file(layers + "xyz"[axis] + ".txt");
    for (int i = 0; i < 26'400; ++i) {
      double value = 0;
      file >> value;
      const int row = i / 60 % 220, layer = i / 13'200;
      ASSERT_EQ(in(slab, {(i % 60 + 0.5) / 60, (row + 0.5) / 220, (layer + 0.5) / 2})[axis], value);
    }
  }
}
} // namespace
