#include "io/input_fixture.h"

#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filtering_stream.hpp>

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
    return read("subsection Coefficient table\nset Files = k.inc\nset Grid size = 2, 2\n"
                "set Layer order = bottom first\nend",
                overrides);
  }

  /// With nothing said but the file's name.
  RunSettings alone(const std::string &table, const Texts &overrides = {}) const
  {
    write("k", table);
    return read("subsection Coefficient table\nset Files = k\nend", overrides);
  }

  static std::string npy(const std::string &type, const char *order, const std::string &shape,
                         const std::string &data)
  {
    const std::string header =
        "{'descr': '" + type + "', 'fortran_order': " + order + ", 'shape': (" + shape + "), }\n";
    return "\x93NUMPY\1" + std::string{'\0', char(header.size()), '\0'} + header + data;
  }

  static std::string gzipped(const std::string &text)
  {
    std::string bytes;
    boost::iostreams::filtering_ostream out;
    out.push(boost::iostreams::gzip_compressor());
    out.push(boost::iostreams::back_inserter(bytes));
    out << text;
    out.reset();
    return bytes;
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

TEST_F(CoefficientTable, FormatsThatStateTheirSize)
{
  for (const std::string &file :
       {std::string(
            "ncols 2\nNROWS 2\nxllcorner 5\nyllcorner 5\ncellsize 10\nNODATA_value -1\n3 4\n1 2\n"),
        std::string("rock (2x2x1)\n1\nperm\n1\n2\n3\n4\n"),
        std::string("rock\n4 2 2 1\nx\ny\nporosity\nk\n-1 0 .2 1\n1 0 .2 2\n-1 1 .2 3\n1 1 .2 4\n"),
        std::string("SPECGRID\n2 1 2 1 F /\nPERMX\n3 4 1 2 /\n"),
        npy("|u1", "False", "2, 2", "\1\2\3\4"), npy("|i1", "True", "2, 2", "\1\3\2\4"),
        gzipped(npy(">u2", "False", "2, 2", {0, 1, 0, 2, 0, 3, 0, 4}))})
    EXPECT_THAT(quarters(alone(file)), ElementsAre(1, 2, 3, 4)) << file;
  EXPECT_EQ(
      alone("ncols 2\nnrows 1\nNODATA_value -9\n1 -9", {"Mesh/Subdivisions=2,1"}).mesh.n_cells(),
      2);
  EXPECT_THAT(error_of([&] { alone("1 2 3 4"); }), HasSubstr("needs Grid size"));
}

TEST_F(CoefficientTable, RefusesTheTranspose)
{
  for (const std::string &file :
       {std::string("1 2\n3 4\n5 6\n"), npy("|u1", "False", "3, 2", "\1\2\3\4\5\6")})
    EXPECT_THAT(error_of([&] { with(file, {"Coefficient table/Grid size=3,2"}); }),
                HasSubstr("transpose"));
}

TEST_F(CoefficientTable, CarriesOutKeywordsAndFactors)
{
  write("more.inc", "PERMX\n2 4 6 8 /\n");
  for (const std::string &file :
       Texts{"PERMX 4*9 /\nPERMX 1, 2, 3, 4 /",
             "INCLUDE\n'more.inc' /\nMULTIPLY\nPERMX 0.5 /\n/\nEND\nrubbish",
             "PERMX\n1 2 3 9 /\nBOX\n2 2 1 1 2 2 /\nPERMX\n4 /\nENDBOX",
             "PERMX\n1 2 3 9 /\nEQUALS\nPERMX 4 2 2 2 2 1 1 /\n/",
             "INTERNAL FACTOR 0.5 IPRN 1\n2 4\n6 8", gzipped("1 2 3 4")})
    EXPECT_THAT(quarters(with(file)), ElementsAre(1, 2, 3, 4)) << file;
  const RunSettings layers = alone("PERMX 100 1 /", {"Coefficient table/Grid size=1,2"});
  EXPECT_THAT(in(layers, {0.5, 0.9, 0}), ElementsAre(100));
  EXPECT_THAT(layers.remarks, ElementsAre(HasSubstr("top layer first")));
}

TEST_F(CoefficientTable, TakesTheDiagonalAsBlocksOrColumns)
{
  for (const std::string &file :
       Texts{"1 2 3 4\n5 6 7 8", "1 2\n3 4\n\n5 6\n7 8", "1 5\n2 6\n3 7\n4 8",
             "ky,kx\n5,1\n6,2\n7,3\n8,4", npy("|u1", "False", "2, 2, 2", "\1\2\3\4\5\6\7\10"),
             npy("|u1", "False", "4, 2", "\1\5\2\6\3\7\4\10")})
    EXPECT_THAT(in(with(file), {0.6, 0.4, 0}), ElementsAre(2, 6)) << file;
}

TEST_F(CoefficientTable, FaultsNameLineAndValue)
{
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"1 2\n3\n", "k.inc:2: the file has 3 values, but Grid size asks for 4"},
      {"PERMX\n1 2 3 4\n5\n6 /", "k.inc:1: PERMX has 6 values"},
      {"1,2\n3,,4", "k.inc:2: column 2 is empty"},
      {"kx,ky\n1,\n2,\n3,\n4,", "k.inc:2: a field is empty"},
      {"kx ky\n1\n2\n3\n4", "names several axes"},
      {"0,1\n1,2\n3,4", "number the columns"},
      {"1,5\n2,5\n3,5\n4,5", "decimals take a point"},
      {"factor = 0.001\n1 2 3 4", "seems to change the values"},
      {"x k\n0 1\n0 2\n1 3\n1 4", "out of order"},
      {npy("<f8", "False", "2, 2", "short"), "does not fit"},
      {gzipped("1 2 3 4").substr(0, 20), "damaged or cut off"},
      // NOLINTNEXTLINE(bugprone-string-constructor): it is meant to be large
      {gzipped(std::string(70'000'000, ' ')), "unpacks to more than"},
      {"INCLUDE\n'none.inc' /", "none.inc"},
      {"4000000000*1", "4000000000 values"},
      {"", "0 values"},
      {"n.a. 2\n3 4", "\"n.a.\" was taken for a heading"},
      {"1 2\n-3 4", "k.inc:2: the value \"-3\" is negative.\nIf the file holds logarithms"},
      {"NaN 2 3 4", "\"NaN\" is not finite"},
      {"1 2 inf 4", "\"inf\""},
      {"1 2 3 1e999", "\"1e999\" is not a number"},
      {"1 2\n3 4mD", "k.inc:2: \"4mD\" is not a number"},
      {"1 2 3 1/2", "\"1/2\""},
      {"0,5 2,5 3,5 4,5", "decimals take a point"},
      {"\"1,5\",\"2,5\"", "not a number"},
      {"1 3*", "20*1.5"},
      {"PERMX\n1 3* /", "20*1.5"},
      {"PERMX\n1 2 3 4", "no closing"},
      {"PERMX\n4*1\nPERMY\n4*1 /", "no closing"},
      {"PORO\n4*0.2 /", "must give PERMX"},
      {"4*1 /\n4*2 /", "more after"}};
  for (const auto &fault : cases)
    EXPECT_THAT(error_of([&] { with(fault.first); }), HasSubstr(fault.second));
  EXPECT_THAT(error_of([&] { with("4*1", {"Coefficient table/Scale=0"}); }), HasSubstr("positive"));
  EXPECT_THAT(error_of([&] { with("4*1", {"Coefficient table/Grid size=1e9,1e9"}); }),
              HasSubstr("memory"));
}

TEST_F(CoefficientTable, MutationsAreRefusedOrGiveValues)
{
  std::mt19937 random(4);
  int n_read = 0;
  for (int round = 0; round < 200; ++round)
    error_of([&] {
      const std::string text =
          mutate(round % 2 == 0 ? three_keywords : "k\n1.5,2e1;\"3\" 4D0\n", random);
      EXPECT_THAT(quarters(with(text)), testing::Each(testing::Ge(0))) << text;
      ++n_read;
    });
  EXPECT_GT(n_read, 10);
  EXPECT_LT(n_read, 150);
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
      const Position centre = {(i % 60 + 0.5) / 60, (row + 0.5) / 220, (layer + 0.5) / 2};
      ASSERT_EQ(at(slab.problem.material.coefficient, centre)[axis], value);
    }
  }
}
} // namespace
