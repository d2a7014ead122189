#include "io/input_fixture.h"

#include <deal.II/base/parameter_handler.h>

namespace
{
using namespace wgmg;
using namespace wgmg::testing_input;
using testing::AllOf;
using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;
using testing::IsEmpty;

using ParameterFile = InputFolder;

const std::string sample = R"(# Every kind of entry
set Dimension = 3
set Constants = L=2, k = max(1, 2*L)
set Output directory = run \#1
subsection Mesh
  set Cells = hypercubes
  set Lower corner = -1 -1 -1
  set Upper corner = L, 1, 1
  set Subdivisions = 3, 1, 1
  set Initial refinements = 2
end
subsection Material
  set Coefficient = 1; 2; \
                    k + x   # continued
  set Source = x**2
end
subsection Boundary left, 1
  set Type = Robin
  set Value = 1 + y
  set Robin coefficient = 3
end
subsection Boundary inlet
  set Where = z > 0.99
  set Value = 1
end
subsection Exact solution
  set Value = x*y
end
subsection Discretization
  set Degree = 2
  set Quadrature degree = 12
end
subsection Solver
  set System = full
  set Method = stationary
  set Preconditioner = amg
  set Smoother = gauss-seidel
  set Auxiliary space = conforming
  set Auxiliary solver = muelu
  set Tolerance = 1e-11
  set Maximum steps = 77
end
subsection Refinement
  set Strategy = adaptive
  set Cycles = 9
  set Bulk fraction = 0.25
  set Maximum unknowns = 1e10
  set Target estimate = 1e-3
end
subsection Output
  set Fields = no
  set Matrices = true
  set Probe points = 0.1, 0.2, 0; L/4, 0.5, 0.5
end
)";

const std::string json_sample = R"({
  "Dimension": {"value": "3", "default_value": "2", "documentation": "a: b", "pattern": "0"},
  "Output_20directory": "here",
  "Mesh": {"Subdivisions": [3, 1, 1]},
  "Boundary left": {"value": "2*x"},
  "Boundary_20right": {},
  "Output": {"Fields": false, "Probe points": [[0, 0, 1], [0.5, 0, 0]]},
  "Solver": {"System": {"value": "full"}}
})";

/// Three triangles and four edges, with awkward names. "crack" is an inner edge.
const std::string named_mesh = R"($MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
7
1 1 "Wall"
1 2 "wall"
1 3 "in, upper part"
1 4 "1"
1 5 "crack"
2 7 "grès"
2 8 "clay"
$EndPhysicalNames
$Nodes
5
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
5 2 0 0
$EndNodes
$Elements
8
1 1 2 1 1 1 2
2 1 2 2 2 2 5
3 1 2 3 3 3 4
4 1 2 4 4 4 1
5 1 2 5 5 1 3
6 2 2 7 1 1 2 3
7 2 2 8 2 1 3 4
8 2 2 9 3 2 5 3
$EndElements
)";

std::string replaced(std::string text, const std::string &from, const std::string &to)
{
  for (std::size_t i = 0; (i = text.find(from, i)) != std::string::npos; i += to.size())
    text.replace(i, from.size(), to);
  return text;
}

std::vector<unsigned int> ids_of(const std::vector<PhysicalGroup> &groups, const long number)
{
  for (const PhysicalGroup &group : groups)
    if (group.number == number)
      return group.ids;
  return {};
}

TEST_F(ParameterFile, EveryEntryArrives)
{
  const RunSettings s = read(sample);
  EXPECT_THAT(s.remarks, IsEmpty());
  EXPECT_EQ(s.mesh.dim, 3);
  EXPECT_EQ(s.mesh.kind, CellKind::hypercube);
  EXPECT_EQ(s.mesh.n_cells(), 3U);
  EXPECT_EQ(s.mesh.refinements, 2U);
  EXPECT_THAT(s.mesh.vertices, testing::IsSupersetOf({Position{-1, -1, -1}, Position{2, 1, 1}}));

  EXPECT_THAT(at(s.problem.material.coefficient, {3, 0, 0}), ElementsAre(1, 2, 7));
  EXPECT_THAT(at(s.problem.material.source, {3, 0, 0}), ElementsAre(9));
  EXPECT_THAT(s.problem.material.source.origin, EndsWith("case.prm:15: Material/Source"));
  EXPECT_EQ(s.problem.boundary.type, BoundaryType::neumann);
  ASSERT_EQ(s.problem.boundary_parts.size(), 2U);
  const BoundaryPart &sides = s.problem.boundary_parts[0], &inlet = s.problem.boundary_parts[1];
  EXPECT_EQ(sides.name, "left, 1");
  EXPECT_THAT(sides.origin, EndsWith("case.prm:17"));
  EXPECT_THAT(sides.boundary_ids, ElementsAre(0, 1));
  EXPECT_EQ(sides.condition.type, BoundaryType::robin);
  EXPECT_THAT(at(sides.condition.value, {0, 4, 0}), ElementsAre(5));
  EXPECT_THAT(at(sides.condition.robin_coefficient, {}), ElementsAre(3));
  EXPECT_THAT(inlet.boundary_ids, IsEmpty());
  EXPECT_THAT(at(inlet.where, {0, 0, 1}), ElementsAre(1));
  EXPECT_EQ(inlet.condition.type, BoundaryType::dirichlet);
  EXPECT_TRUE(s.exact_solution && s.exact_solution->value && s.exact_solution->gradient);

  EXPECT_EQ(s.discretization.degree, 2U);
  EXPECT_EQ(s.discretization.quadrature_degree, 12U);
  EXPECT_EQ(s.system, SystemKind::full);
  EXPECT_EQ(s.solver.method, Method::stationary);
  EXPECT_EQ(s.solver.preconditioner, PreconditionerKind::amg);
  EXPECT_EQ(s.solver.smoother, "Gauss-Seidel");
  EXPECT_EQ(s.solver.auxiliary_space, AuxiliarySpaceKind::conforming);
  EXPECT_EQ(s.solver.auxiliary_solver, "MueLu");
  EXPECT_EQ(s.solver.tolerance, 1e-11);
  EXPECT_EQ(s.solver.maximum_steps, 77U);
  EXPECT_THAT(s.refinement, testing::FieldsAre(true, 9, 0.25, 10'000'000'000, 1e-3, 0, false));
  EXPECT_EQ(s.output.directory, "run #1");
  EXPECT_TRUE(!s.output.fields && s.output.matrices);
  EXPECT_THAT(s.output.probe_points, ElementsAre(Position{0.1, 0.2, 0}, Position{0.5, 0.5, 0.5}));
}

TEST_F(ParameterFile, DefaultsAreThoseOfTheLibraryAndOfThePrintedFile)
{
  const RunSettings s = read("");
  const SolverSettings d;
  EXPECT_THAT(s.solver,
              testing::FieldsAre(d.method, d.preconditioner, d.smoother, d.auxiliary_space,
                                 d.auxiliary_solver, "", d.tolerance, d.maximum_steps,
                                 /* balances_flux, which a program must ask for */ true,
                                 d.smoothing_steps));
  EXPECT_EQ(s.mesh.dim, 2);
  EXPECT_FALSE(s.exact_solution || s.discretization.quadrature_degree);
  const RunSettings printed = read(internal::default_parameters());
  EXPECT_EQ(printed.as_used, s.as_used);
  EXPECT_THAT(printed.remarks, IsEmpty());
  EXPECT_EQ(read(internal::default_parameters(), {"Mesh/Shape=Fichera"}).mesh.dim, 3);
}

TEST_F(ParameterFile, ReadsTheSameHoweverItWasSaved)
{
  const std::string crlf = replaced(sample, "\n", "\r\n");
  std::string little, big;
  for (const char c : crlf) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  const std::string expected = read(sample).as_used;
  for (const std::string &text :
       {crlf, "\xEF\xBB\xBF" + sample, "\xFF\xFE" + little, "\xFE\xFF" + big, little, big,
        replaced(sample, "\n", "\r"), replaced(sample, " ", "\t"), replaced(sample, " ", "\u00A0"),
        replaced(sample, " ", "\xA0"), replaced(sample, "\n", "  \n"),
        sample.substr(0, sample.size() - 1), "# C:\\caf\xE9\\\n" + sample,
        replaced(replaced(sample, "set Maximum", "SET MAXIMUM "), "subsection Solver",
                 "Subsection SOLVER")})
    EXPECT_EQ(read(text).as_used, expected);
  EXPECT_EQ(read("set Output directory = caf\xE9").output.directory, "café");
  const RunSettings mixed = read("# caf\xE9\nset Output directory = café");
  EXPECT_EQ(mixed.output.directory, "café");
  EXPECT_THAT(mixed.remarks, ElementsAre(HasSubstr("not UTF-8")));
}

TEST_F(ParameterFile, ReadsJson)
{
  EXPECT_EQ(read(json_sample).as_used,
            read("", {"Dimension=3", "Output directory=here", "Mesh/Subdivisions=3, 1, 1",
                      "Boundary left/Value=2*x", "Boundary right/Type=auto", "Output/Fields=false",
                      "Output/Probe points=0, 0, 1; 0.5, 0, 0", "Solver/System=full"})
                .as_used);
  EXPECT_THAT(error(replaced(json_sample, "System", "Sytem")),
              AllOf(HasSubstr("case.prm:8:"), HasSubstr("nearest is \"System\"")));
  EXPECT_THAT(error(replaced(json_sample, "\"here\",", "\"here\"")), HasSubstr("case.prm:4:"));
  EXPECT_THAT(error("{\"a\":" + std::string(100'000, '[')), HasSubstr("nested"));
  EXPECT_THAT(error(replaced(json_sample, "\"2*x\"", "null")), HasSubstr("is null"));
}

TEST_F(ParameterFile, LaterValuesWin)
{
  write("parts/solver.prm", "set Maximum steps = 5\nset AMG settings = ml.xml\n");
  const std::string xml = write("parts/ml.xml", "<ParameterList/>");
  const std::string text =
      "subsection Solver\ninclude parts/solver.prm\nset Maximum steps = 6\nend\n";
  const RunSettings s = read(text);
  EXPECT_EQ(s.solver.maximum_steps, 6U);
  EXPECT_EQ(s.solver.amg_settings_file, xml);
  EXPECT_EQ(s.input_files.size(), 3U);
  EXPECT_THAT(s.remarks, IsEmpty());
  EXPECT_THAT(read(text + "subsection Solver\nset Maximum steps = 7\nend").remarks,
              ElementsAre(HasSubstr("case.prm:6: Solver/Maximum steps is set again")));

  const RunSettings changed = read(sample, {"boundary LEFT,1/value = 1/4", "Constants=L=3,k=1"});
  ASSERT_EQ(changed.problem.boundary_parts.size(), 2U);
  EXPECT_THAT(at(changed.problem.boundary_parts[0].condition.value, {}), ElementsAre(0.25));
  EXPECT_EQ(changed.output.probe_points[1][0], 0.75);
  EXPECT_THAT(error("", {"Solver/AMG settings=parts/ml.xml"}), HasSubstr("read \"parts/ml.xml\""));
}

TEST_F(ParameterFile, AsUsedRepeatsTheRunFromAnotherFolder)
{
  write("a, b #1/k.txt", "1 2 3");
  const std::string table = "subsection Coefficient table\nset Files = \"a, b \\#1/k.txt\"\n"
                            "set Grid size = 3, 1, 1\nend\n";
  const RunSettings first = read(sample + table, {"Output directory=out\\", "Material 0/Source=5"});
  const RunSettings second = internal::read_settings(write("deep/used.prm", first.as_used), {});
  EXPECT_EQ(second.as_used, first.as_used);
  EXPECT_EQ(second.output.directory, "out\\");
  EXPECT_EQ(second.mesh.vertices, first.mesh.vertices);
  EXPECT_EQ(second.mesh.refinements, first.mesh.refinements);
  EXPECT_THAT(at(second.problem.regions.at(0).material.coefficient, {0.5, 0, 0}), ElementsAre(2));
}

TEST_F(ParameterFile, TitlesFindTheGroupsOfAMesh)
{
  write("part.msh", named_mesh);
  const std::string text = "subsection Mesh\nset File = part.msh\nend\n";
  const RunSettings s =
      read(text + "subsection Boundary wall, IN,  upper part\nend\nsubsection Boundary 1\nend\n"
                  "subsection Material GR\xC8S, 9\nset Coefficient = 2; 3\nend",
           {"Material/Source=4"});
  const auto boundary = [&](const long number) { return ids_of(s.mesh.boundaries, number).at(0); };
  const auto region = [&](const long number) { return ids_of(s.mesh.regions, number).at(0); };
  EXPECT_THAT(s.problem.boundary_parts.at(0).boundary_ids, ElementsAre(boundary(2), boundary(3)));
  EXPECT_THAT(s.problem.boundary_parts.at(1).boundary_ids, ElementsAre(boundary(4)));
  EXPECT_THAT(s.remarks, testing::Contains(HasSubstr("not as the number of Wall (1)")));
  EXPECT_THAT(s.problem.regions.at(0).material_ids, ElementsAre(region(7), region(9)));
  EXPECT_THAT(at(s.problem.regions[0].material.coefficient, {}), ElementsAre(2, 3));
  EXPECT_THAT(at(s.problem.regions[0].material.source, {}), ElementsAre(4));

  EXPECT_THAT(error(text, {"Boundary WALL/Value=1"}), HasSubstr("could be Wall (1) or wall (2)"));
  EXPECT_THAT(error(text, {"Boundary Wall/Value=1", "Boundary wall/Value=2"}), HasSubstr("both"));
  EXPECT_THAT(read(text, {"Boundary crack/Value=1"}).remarks, testing::IsEmpty());
  EXPECT_THAT(error(text, {"Material caly/Source=1"}),
              AllOf(HasSubstr("nearest is \"clay\""), HasSubstr("grès (7), clay (8), 9")));
  EXPECT_THAT(error(text, {"Dimension=3"}), HasSubstr("is 2D"));
  EXPECT_THAT(read(text, {"Mesh/Subdivisions=4"}).remarks,
              ElementsAre(HasSubstr("no effect beside"), HasSubstr("crack (5) lie inside")));
}

TEST_F(ParameterFile, FaultsOfSyntaxNameTheirLine)
{
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"\nDimension = 3", ":2: cannot understand"},
      {"subsection Mesh\n", ":1: subsection \"Mesh\" is never closed"},
      {"subsection Mesh\nsubsection Solver", ":2: subsection \"Mesh\" of"},
      {"end", ":1: \"end\" closes no"},
      {"set Output directory = C:\\out\\\nset Dimension = 3", ":2: this line is joined"},
      {"set Constants = a=1, \\", "may be cut off"},
      {"include case.prm", "includes itself"},
      {"include .", "folder"},
      {named_mesh, "this is a mesh"},
      {std::string("set \0\1\2", 7), "not text"},
      // NOLINTNEXTLINE(bugprone-string-constructor): the size is the point.
      {std::string(10'000'001, '#'), "limit of 10,000,000 bytes"}};
  for (const auto &[text, message] : cases)
    EXPECT_THAT(error(text), HasSubstr(message));
  EXPECT_THAT(error_of([&] { internal::read_settings(folder + "/none.prm", {}); }),
              HasSubstr("No such file"));
  EXPECT_THAT(error_of([&] { internal::read_settings(folder, {}); }), HasSubstr("directory"));
}

TEST_F(ParameterFile, FaultsOfMeaningNameCauseAndCure)
{
  const std::vector<std::pair<Texts, std::string>> cases = {
      {{"Solver/System"}, "Subsection/Entry=value"},
      {{"Solvr/System=full"}, "nearest is \"Solver\""},
      {{"Discretisation/Degree=1"}, "nearest is \"Discretization\""},
      {{"Boundry left/Value=1"}, "nearest is \"Boundary\""},
      {{"Solver/Tol=1e-3"}, "nearest is \"Tolerance\""},
      {{"Solver/Max steps=3"}, "nearest is \"Maximum steps\""},
      {{"Degree=1"}, "belongs in subsection \"Discretization\""},
      {{"Boundary/Where=x<0"}, "\"Boundary NAME\""},
      {{"Boundary/Type=Neuman"}, "nearest is \"Neumann\""},
      {{"Mesh/Shape=Lshape"}, "nearest is \"L-shape\""},
      {{"Boundary lefft/Value=1"}, "left (0), right (1), bottom (2), top (3)"},
      {{"Boundary left/Value=1", "Boundary 0, top/Value=2"},
       "\"Boundary 0, top\" and \"Boundary left\""},
      {{"Boundary other/Where=x<0"}, "the rest of the boundary"},
      {{"Boundary/Type=Robin"}, "needs its alpha"},
      {{"Boundary/Value=1", "Boundary/Robin coefficient=1"}, "Type is not Robin"},
      {{"Material/Source=1,5"}, "Material/Source: expected an operator"},
      {{"Material/Source=1;5"}, "2 components"},
      {{"Material/Coefficient=1;2;3"}, "1 or 2 or 4"},
      {{"Material/Coefficient="}, "value is missing"},
      {{"Exact solution/Gradient=1;0"}, "no Value"},
      {{"Constants=a=1,5"}, "decimal points"},
      {{"Constants=a=b, b=1"}, "unknown name \"b\""},
      {{"Constants=a=1, a=2"}, "twice"},
      {{"Constants=x=1"}, "coordinate"},
      {{"Constants=r=2*x"}, "depends on the position"},
      {{"Dimension=1"}, "auto, 2, 3"},
      {{"Mesh/Upper corner=1,1,1"}, "set Dimension = 3"},
      {{"Dimension=2", "Mesh/Subdivisions=4,4,4"}, "3 numbers"},
      {{"Dimension=3", "Mesh/Subdivisions=4,4"}, "2 numbers"},
      {{"Mesh/Lower corner=-pi -pi"}, "commas"},
      {{"Mesh/Lower corner=0, 1"}, "from 1 to 1 in y"},
      {{"Mesh/Subdivisions=0"}, "whole number"},
      {{"Mesh/Subdivisions=999999"}, "GB of memory"},
      {{"Mesh/Shape=Fichera", "Dimension=2"}, "3D shape"},
      {{"Mesh/File=none.msh"}, "Mesh/File: cannot read"},
      {{"Mesh/Cells=hypercubes", "Discretization/Gradient space=BDM"}, "for simplices"},
      {{"Dimension=3", "Discretization/Degree=7"}, "from 0 to 6"},
      {{"Discretization/Degree=-1"}, "from 0 to 10"},
      {{"Discretization/Degree=1.5"}, "whole number"},
      {{"Discretization/Quadrature degree=21"}, "from 0 to 20"},
      {{"Discretization/Quadrature degree=atuo"}, "\"auto\""},
      {{"Solver/Tolerance=1e8"}, "between 0 and 1"},
      {{"Solver/Maximum steps=1,000"}, "not one number"},
      {{"Solver/Maximum steps=1.000"}, "separator of thousands"},
      {{"Refinement/Bulk fraction=40"}, "not a fraction"},
      {{"Output/Probe points=0.5, 0.5, 0.5"}, "3 coordinates"},
      {{"Output/Probe points=0,5, 0,5"}, "4 coordinates"}};
  for (const auto &[overrides, message] : cases)
    EXPECT_THAT(error("", overrides), HasSubstr(message));
}

TEST_F(ParameterFile, EntriesWithoutEffectGetARemark)
{
  for (const Texts &overrides :
       std::vector<Texts>{{"Mesh/Shape=disk", "Mesh/Upper corner=2"},
                          {"Boundary/Type=Neumann", "Boundary/Robin coefficient=1"},
                          {"Refinement/Strategy=adaptive"},
                          {"Coefficient table/Scale=2"}})
    EXPECT_THAT(read("set Dimension = 2", overrides).remarks,
                ElementsAre(HasSubstr("has no effect")));
  EXPECT_THAT(read("subsection Boundary\nset Type = Dirichlet\nend").remarks,
              ElementsAre(HasSubstr("u = 0")));
  EXPECT_THAT(read("subsection Boundary left\nset Where = y > 0\nend").remarks,
              ElementsAre(HasSubstr("whole")));
  EXPECT_THAT(read("# empty").remarks, ElementsAre(HasSubstr("sets nothing")));
}

TEST_F(ParameterFile, MutationsAreRefusedOrReadRepeatably)
{
  std::mt19937 random(3);
  int n_read = 0;
  for (int round = 0; round < 1500; ++round) {
    const std::string text = mutate(round % 3 == 0 ? json_sample : sample, random);
    std::string used;
    if (error_of([&] { used = read(text).as_used; }) != "no error")
      continue;
    ++n_read;
    EXPECT_EQ(read(used).as_used, used) << text;
  }
  EXPECT_GT(n_read, 20);
  EXPECT_LT(n_read, 750);
}

TEST_F(ParameterFile, AConstantCanBeChangedAlone)
{
  const std::string text =
      "set Constants = a=1, b=2*a, ab=5\nsubsection Material\nset Source = b + ab\nend";
  const auto source = [&](const std::string &change) {
    return at(read(text, {"Constants=" + change}).problem.material.source, {})[0];
  };
  EXPECT_EQ(source("a=3"), 11);
  EXPECT_EQ(source("q=4, a=q"), 13);
  EXPECT_EQ(source("b=1, a=b, ab=a"), 2);
  EXPECT_THAT(error(text, {"Constants=a=b"}), HasSubstr("unknown name"));
}

TEST(OwnHandler, TakesOurSectionsBesideItsOwn)
{
  dealii::ParameterHandler prm;
  prm.declare_entry("Time step", "1", dealii::Patterns::Double());
  prm.enter_subsection("Flow");
  declare_parameters(prm, {"Boundary left"});
  prm.leave_subsection();
  prm.parse_input_from_string(
      "set Time step = 2\nsubsection Flow\nset Constants = p=7\nsubsection Solver\n"
      "set System = full\nend\nsubsection Boundary left\nset Value = p\nend\nend\n");
  EXPECT_EQ(prm.get_double("Time step"), 2);

  prm.enter_subsection("Flow");
  const Settings s = read_parameters(prm, {"Boundary left"});
  EXPECT_EQ(s.system, SystemKind::full);
  EXPECT_THAT(at(s.problem.boundary_parts.at(0).condition.value, {}), ElementsAre(7));
  prm.set("Constants", "");
  EXPECT_THAT(error_of([&] { read_parameters(prm, {"Boundary left"}); }),
              HasSubstr("Boundary left/Value: unknown name"));
  EXPECT_THAT(error_of([&] { declare_parameters(prm, {"Solver"}); }), HasSubstr("no named"));
}
} // namespace
