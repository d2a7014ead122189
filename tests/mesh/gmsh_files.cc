// Reading the file: formats, groups, scripts and damage.

#include "mesh/gmsh_support.h"

#include <gmsh.h>
#include <mpi.h>

#include <random>

namespace wgmg::gmsh_test
{
namespace
{
using GmshFile = WithFiles;

/// The box (0,2) x (0,1) x (0,1) in two halves.
const std::string halves = R"(SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 1, 1, 1}; Coherence;
MeshSize{:} = 2;
Physical Volume("left half", 100000) = {1}; Physical Volume("tout entière", 7) = {1, 2};
Physical Surface("skin", 7) = Abs(CombinedBoundary{ Volume{:}; });
Physical Surface("end", 2000000000) = Surface In BoundingBox{-1, -1, -1, 0.1, 2, 2};
Physical Surface("middle", 3) = Surface In BoundingBox{0.9, -1, -1, 1.1, 2, 2};
Physical Curve("edge", 4) = {1}; Physical Point("corner", 5) = {1};
)";

std::string replaced(std::string text, const std::string &old_part, const std::string &new_part)
{
  return text.replace(text.find(old_part), old_part.size(), new_part);
}

std::string contents(const std::string &path)
{
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

std::string with_all(const std::string &text, const char old_part, const std::string &new_part)
{
  std::string result;
  for (const char c : text)
    result += c == old_part ? new_part : std::string(1, c);
  return result;
}

/// Latin-1 text as UTF-16, with the low byte first.
std::string wide(const std::string &text)
{
  std::string result = "\xFF\xFE";
  for (const char c : text)
    result += {c, '\0'};
  return result;
}

/// The bytes of the mesh that Gmsh saves for a script.
std::string saved(const std::string &script, const double version, const bool binary,
                  const int partitions = 0)
{
  gmsh::initialize(0, nullptr, false);
  gmsh::option::setNumber("General.Terminal", 0);
  gmsh::open(script);
  gmsh::model::mesh::generate(3);
  if (partitions > 0)
    gmsh::model::mesh::partition(partitions);
  gmsh::option::setNumber("Mesh.MshFileVersion", version);
  gmsh::option::setNumber("Mesh.Binary", binary ? 1 : 0);
  gmsh::write(script + ".msh");
  gmsh::finalize();
  return contents(script + ".msh");
}

std::vector<std::string> labels(const std::vector<PhysicalGroup> &groups)
{
  std::vector<std::string> result;
  result.reserve(groups.size());
  for (const PhysicalGroup &group : groups)
    result.push_back(std::to_string(group.number) + " " + group.name);
  return result;
}

const std::string triangle_41 = R"($MeshFormat
4.1 0 8
$EndMeshFormat
$Nodes
1 4 5 9000000000000
2 0 0 4
5
4294967301
77
9000000000000
0 0 0
2 0 0
9 9 9
0 1 0
$EndNodes
$Elements
1 1 8000000000 8000000000
2 0 2 1
8000000000 5 4294967301 9000000000000
$EndElements
)";

TEST_F(GmshFile, EveryWayOfSavingGivesTheMeshOfTheScript)
{
  const CoarseMesh direct = read_gmsh(write("halves.geo", halves));
  const auto check = [&](const CoarseMesh &mesh) {
    EXPECT_EQ(check_mesh(mesh), 0);
    EXPECT_EQ(mesh.n_cells(), direct.n_cells());
    EXPECT_THAT(labels(mesh.regions), ElementsAre("7 tout entière", "100000 left half"));
    ASSERT_THAT(labels(mesh.boundaries), ElementsAre("3 middle", "7 skin", "2000000000 end"));
    EXPECT_NEAR(measure_of(mesh, 7), 2, 1e-12);
    EXPECT_NEAR(measure_of(mesh, 100000), 1, 1e-12);
    EXPECT_THAT(mesh.boundaries[0].ids, IsEmpty());
    EXPECT_EQ(faces_in(mesh, 7), mesh.boundary_ids.size());
    EXPECT_EQ(10 * faces_in(mesh, 2000000000), mesh.boundary_ids.size());
  };
  check(direct);
  for (const double version : {2.2, 4.1})
    for (const bool binary : {false, true})
      for (const std::string option :
           {"", "Mesh.SaveAll = 1;", "Mesh.SaveParametric = 1;", "Mesh.ElementOrder = 3;",
            "// Partitioned", "Mesh.PartitionCreateGhostCells = 1;"}) {
        if (version == 2.2 && option == "Mesh.SaveAll = 1;")
          continue; // That drops the groups.
        SCOPED_TRACE(testing::Message() << version << " " << binary << " " << option);
        const int partitions = option.find("Partition") != std::string::npos ? 3 : 0;
        const std::string script =
            write("saved.geo", halves + "Mesh.PartitionOldStyleMsh2 = 1;" + option + "\n");
        const CoarseMesh mesh = read(saved(script, version, binary, partitions));
        check(mesh);
        EXPECT_THAT(mesh.remarks, IsEmpty());
      }
}

TEST_F(GmshFile, OnePartitionAloneIsRefused)
{
  saved(write("split.geo", halves + "Mesh.PartitionSplitMeshFiles = 1;\n"), 4.1, false, 2);
  EXPECT_THAT(refusal_of(path("split.geo_1.msh")), HasSubstr("only one of 2 partitions"));
}

TEST_F(GmshFile, NameEncodingAndExtraSectionsDoNotMatter)
{
  const std::string windows = "\xEF\xBB\xBF" + with_all(square, '\n', "\r\n");
  for (const std::string &bytes :
       {windows, square.substr(0, square.size() - 1), "$Comments\n$Nodes\n$EndComments\n" + square,
        square + "$NodeData\n99999999999 nonsense\n$EndNodeData\n"})
    EXPECT_DOUBLE_EQ(measure_of(read(bytes), 1), 1);
  for (const char *name : {"x.dat", "X.MSH", "x.stl", "x.geo.msh", "x.msh.gz", "no extension"})
    EXPECT_DOUBLE_EQ(measure_of(read_gmsh(write(name, square))), 1);
}

TEST_F(GmshFile, AMeshMayBeSavedByAnyEditor)
{
  const std::string named = square + "$PhysicalNames\n1\n2 1 \"gr\xE8s\"\n$EndPhysicalNames\n";
  for (const std::string &bytes :
       {wide(named), wide(named).substr(2), wide(with_all(named, '\n', "\r\n")),
        with_all(named, '\n', "\r"), with_all(named, ' ', "\xA0"), named + "\x1A"}) {
    const CoarseMesh mesh = read(bytes);
    EXPECT_DOUBLE_EQ(measure_of(mesh, 1), 1);
    EXPECT_THAT(labels(mesh.regions), ElementsAre("1 grès"));
  }
  EXPECT_THAT(labels(read(replaced(named, "gr\xE8s", "c\x9Cur")).regions), ElementsAre("1 cœur"));
  EXPECT_THAT(refusal(with_all(replaced(square, "2 1 0 0", "2 x 0 0"), '\n', "\r")),
              HasSubstr("mesh.msh:7: "));
  EXPECT_THAT(refusal(wide(square) + "x"), HasSubstr("UTF-16"));
}

TEST_F(GmshFile, AScriptMayBeSavedByAnyEditor)
{
  const std::string script = "SetFactory(\"OpenCASCADE\"); Rectangle(1) = {0, 0, 0, 2, 1};\n"
                             "// a comment\nPhysical Curve(\"entr\xE9\x65\") = {4};\n";
  for (const std::string &bytes : {script, wide(script), with_all(script, '\n', "\r")})
    EXPECT_THAT(labels(read_gmsh(write("a.geo", bytes)).boundaries), ElementsAre("1 entrée"));
  EXPECT_THAT(refusal_of(write("a.geo", wide(script + "x = y;\n"))), HasSubstr("a.geo:4: "));
  EXPECT_THAT(refusal_of(write("b.geo", wide("Include \"a.geo\";\n"))), HasSubstr("in UTF-8"));
}

TEST_F(GmshFile, TagsMayBeHugeAndEntitiesMissing)
{
  const CoarseMesh mesh = read(triangle_41);
  EXPECT_EQ(check_mesh(mesh), 3);
  EXPECT_DOUBLE_EQ(measure_of(mesh), 1);
  EXPECT_THAT(mesh.material_ids, ElementsAre(0));
  EXPECT_THAT(mesh.regions, IsEmpty());
  EXPECT_THAT(refusal(replaced(triangle_41, "0 1 0", "1 0 0")), HasSubstr("element 8000000000 "));
}

TEST_F(GmshFile, ElementsOfOneEntityKeepTheirOwnGroups)
{
  const CoarseMesh mesh = read(msh22(square_nodes, {{triangle, 5, 1, 2, 3},
                                                    {triangle, 0, 1, 3, 4},
                                                    {line, 1, 1, 2},
                                                    {line, -2, 2, 3},
                                                    {line, 2, 2, 1}}));
  EXPECT_THAT(mesh.material_ids, ElementsAre(1, 0));
  EXPECT_EQ(faces_in(mesh, 1), 1);
  EXPECT_EQ(faces_in(mesh, 2), 2);
  EXPECT_EQ(check_mesh(mesh), 2);
}

TEST_F(GmshFile, NamesAreKeptWholeAndInUtf8)
{
  const std::string long_name(300, 'n');
  const CoarseMesh mesh = read(square + "$PhysicalNames\n3\n2 1 \"gr\xE8s\"\n2 2 \"grès\"\n1 1 \"" +
                               long_name + "\"\n$EndPhysicalNames\n");
  EXPECT_THAT(labels(mesh.regions), ElementsAre("1 grès", "2 grès"));
  EXPECT_THAT(labels(mesh.boundaries), ElementsAre("1 " + long_name));
}

TEST_F(GmshFile, OnlyTheNamedScriptIsRun)
{
  const std::string script = "Printf(\"run\") > \"" + path("trace") + "\";\n";
  for (const char *name : {"mesh.msh.opt", "halves.geo.opt", ".gmshrc", ".gmsh-options"})
    write(name, script);
  setenv("GMSH_HOME", folder.c_str(), 1);
  read(square);
  read_gmsh(write("halves.geo", halves));
  unsetenv("GMSH_HOME");
  EXPECT_THAT(refusal(script), HasSubstr("not a Gmsh mesh"));
  EXPECT_THAT(refusal(script + square), HasSubstr("not a Gmsh mesh"));
  EXPECT_THAT(refusal(square + script), HasSubstr("mesh.msh:16: expected the start of a section"));
  EXPECT_FALSE(std::filesystem::exists(path("trace")));

  read_gmsh(write("named.geo", script + halves));
  EXPECT_TRUE(std::filesystem::exists(path("trace")));
}

TEST_F(GmshFile, FaultsAreRefusedWithTheirLine)
{
  const std::vector<std::array<std::string, 3>> faults = {
      {"2.2 0", "3.0 0", ":2: this version"},
      {"2 1 0 0", "2 1,0 0 0", ":7: expected a coordinate, but found \"1,0\""},
      {"2 1 0 0", "2 nan 0 0", ":7: a coordinate is not finite"},
      {"2 1 0 0", "1 1 0 0", ":7: node 1 is listed twice"},
      {"$Nodes\n4", "$Nodes\n2000000000", ":10: expected the tag of a node"},
      {"$Elements\n2", "$Elements\n1", ":14: expected $EndElements"},
      {"1 3 4\n", "1 3 9\n", ":14: element 102 uses node 9"},
      {"1 3 4\n", "1 3 4 2\n", ":14: expected the end of the line"},
      {"102 2", "102 34", ":14: elements of type 34"},
      {" 4\n$EndElements\n", "", ":14: the file ends inside $Elements"}};
  for (const auto &[good, bad, message] : faults)
    EXPECT_THAT(refusal(replaced(square, good, bad)), HasSubstr("mesh.msh" + message));
  EXPECT_THAT(refusal(msh22(square_nodes, {{line, 1, 1, 2}})), HasSubstr("Physical Surface"));
  EXPECT_THAT(refusal(msh22({}, {})), HasSubstr("no elements"));
  EXPECT_THAT(refusal(""), HasSubstr("not a Gmsh mesh"));
  EXPECT_THAT(refusal_of(path("missing.geo")), HasSubstr("missing.geo: cannot read"));
  EXPECT_THAT(refusal_of(folder), HasSubstr("not a regular file"));
}

TEST_F(GmshFile, DamageIsRefusedOrLeavesAValidMesh)
{
  std::mt19937 random(1);
  for (const double version : {2.2, 4.1})
    for (const bool binary : {false, true}) {
      const std::string whole = saved(write("h.geo", halves), version, binary, version > 4 ? 2 : 0);
      for (int round = 0; round < 5; ++round)
        EXPECT_NE(refusal(whole.substr(0, random() % (whole.size() - 1))), "accepted");
      for (int round = 0; round < 30; ++round) {
        std::string bytes = whole;
        const std::size_t at = random() % bytes.size();
        if (round % 3 == 0)
          bytes[at] = binary ? static_cast<char>(random()) : "0123456789 -\n"[random() % 13];
        else if (round % 3 == 1)
          bytes.erase(at, 1 + random() % 8);
        else
          bytes.insert(at, std::string(1 + random() % 12, '9'));
        try {
          check_mesh(read(bytes));
        } catch (const InputError &error) {
          EXPECT_THAT(error.what(), testing::Not(testing::ContainsRegex("Gmsh (crashed|quit)")));
        }
      }
    }
}

TEST_F(GmshFile, ScriptFaultsAreRefusedWithTheirLine)
{
  const auto refusal = [&](const std::string &script) {
    return refusal_of(write("bad.geo", script));
  };
  const std::string point = "Point(1) = {0, 0, 0};\n";
  EXPECT_THAT(refusal(point + "Point(2) = {0, 0 0};\n"), HasSubstr("bad.geo:2: syntax error"));
  EXPECT_THAT(refusal(point + "\nPoint(2) = {h, 0, 0};\n"),
              HasSubstr("bad.geo:3: Unknown variable"));
  EXPECT_THAT(refusal(point + "\nPoint(2) = {h, 0, 0};"), HasSubstr("bad.geo:2-3: Unknown"));
  EXPECT_THAT(refusal(point + point), AllOf(HasSubstr("bad.geo:2: "), HasSubstr("already exists")));
  EXPECT_THAT(refusal("Include \"absent.geo\";\n" + halves), HasSubstr("absent.geo"));
  EXPECT_THAT(refusal("General.Verbosity = 0;\nx = y;\n" + halves), HasSubstr("bad.geo:2: "));
  EXPECT_THAT(refusal(point), HasSubstr("no surface and no volume"));
  EXPECT_THAT(refusal(halves + "Exit;\n"), HasSubstr("Exit"));
  EXPECT_THAT(refusal("SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 1, 1, 1};\n"
                      "Delete{ Volume{1}; } SetFactory(\"Built-in\");\n"
                      "Surface Loop(9) = {1 : 5}; Volume(9) = {9}; Mesh.MeshSizeMin = 1;\n"),
              HasSubstr("Gmsh"));
}

TEST_F(GmshFile, ScriptsKeepTheirOwnMeshingAndFindTheirIncludes)
{
  write("halves.geo", halves);
  const std::size_t n = read_gmsh(write("a \"b\".GEO", "Include \"halves.geo\";")).n_cells();
  EXPECT_EQ(read_gmsh(write("fine.geo", halves + "Mesh 3; RefineMesh;\n")).n_cells(), 8 * n);
  EXPECT_EQ(read_gmsh(write("parts.geo", halves + "Mesh 3; PartitionMesh 2;\n")).n_cells(), n);

  const CoarseMesh plate =
      read_gmsh(write("plate.geo", "SetFactory(\"OpenCASCADE\"); Rectangle(1) = {0, 0, 5, 1, 1};\n"
                                   "Rectangle(2) = {2, 0, 5, 1, 1}; Physical Surface(1) = {1};\n"
                                   "Periodic Curve{2} = {4} Translate{1, 0, 0};\n"));
  EXPECT_EQ(plate.dim, 2);
  EXPECT_NEAR(measure_of(plate), 2, 1e-12);
  EXPECT_THAT(plate.remarks,
              testing::IsSupersetOf({HasSubstr("periodic"), HasSubstr("no physical group")}));
}

TEST_F(GmshFile, ThePartHasTwoMetalsAndNamesAllOfItsBoundary)
{
  const CoarseMesh mesh =
      read_gmsh(write("part.geo", "size = 0.003; Include \"" WGMG_SOURCE_DIR "/prm/part.geo\";\n"));
  EXPECT_EQ(check_mesh(mesh), 0);
  EXPECT_THAT(mesh.remarks, IsEmpty());
  EXPECT_THAT(labels(mesh.regions), ElementsAre("1 aluminium", "2 copper"));
  EXPECT_THAT(labels(mesh.boundaries), ElementsAre("1 chip", "2 underside", "3 bolts", "4 air"));
  for (const PhysicalGroup &group : mesh.boundaries)
    EXPECT_EQ(group.ids.size(), 1) << group.name;
  EXPECT_NEAR(measure_of(mesh, 2) / (M_PI * 0.011 * 0.011 * 0.005), 1, 0.02);
}

TEST(ParallelGmshFile, AScriptGivesEveryRankTheSameMesh)
{
  const std::string part = WGMG_SOURCE_DIR "/prm/part.geo";
  const CoarseMesh mesh = read_gmsh(part);
  EXPECT_GT(mesh.n_cells(), 30000);
  EXPECT_LT(mesh.n_cells(), 50000);
  const auto hash = [](const auto &array) {
    return std::hash<std::string_view>()(
        {reinterpret_cast<const char *>(array.data()), array.size() * sizeof(array[0])});
  };
  const std::uint64_t own = hash(mesh.vertices) ^ hash(mesh.cells) ^ hash(mesh.boundary_ids);
  std::uint64_t first = own;
  MPI_Bcast(&first, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
  EXPECT_EQ(own, first);
}

TEST_F(GmshFile, MeshesOfOtherProjectsHaveTheirCellsAndMeasure)
{
  if (std::string(WGMG_EXTERNAL_DATA).empty())
    GTEST_SKIP() << "WGMG_EXTERNAL_DATA is not set";
  std::ifstream table(WGMG_EXTERNAL_DATA "/meshes/meshes.csv");
  std::string row;
  ASSERT_TRUE(std::getline(table, row));
  while (std::getline(table, row)) {
    SCOPED_TRACE(row);
    std::array<std::string, 9> columns;
    std::istringstream stream(row);
    for (std::string &column : columns)
      std::getline(stream, column, ',');
    const auto &[name, format, dim, kind, order, cells, measure, flat, notes] = columns;
    const std::string file = WGMG_EXTERNAL_DATA "/meshes/" + name;
    if (flat == "no") {
      EXPECT_THAT(refusal_of(file), HasSubstr("curved"));
      continue;
    }
    const CoarseMesh mesh = read_gmsh(file), cut = read_gmsh(file, CellKind::simplex);
    EXPECT_EQ(mesh.dim, std::stoi(dim));
    EXPECT_EQ(mesh.kind == CellKind::hypercube, kind == "quadrilateral" || kind == "hexahedron");
    EXPECT_NEAR(measure_of(mesh) / std::stod(measure), 1, 1e-9);
    EXPECT_NEAR(measure_of(cut) / std::stod(measure), 1, 1e-9);
    EXPECT_EQ(check_mesh(cut) == 0, check_mesh(mesh) == 0);

    std::vector<testing::Matcher<std::string>> remarks;
    EXPECT_EQ(mesh.geometry != nullptr, order != "1");
    if (notes.find("$Periodic") != std::string::npos)
      remarks.push_back(HasSubstr("$Periodic"));
    if (kind == "mixed")
      remarks.push_back(HasSubstr(" of " + cells + " cells into simplices"));
    else
      EXPECT_EQ(mesh.n_cells(), std::stoul(cells));
    EXPECT_THAT(mesh.remarks, testing::ElementsAreArray(remarks));
  }
}
} // namespace
} // namespace wgmg::gmsh_test
