#include "io/input_fixture.h"

#include <deal.II/base/parameter_handler.h>

namespace
{
using namespace wgmg;
using namespace wgmg::testing_input;
using Decks = InputFolder;

TEST_F(Decks, TheLibraryTakesPolytopesOnlyForFaults)
{
  const std::string grid = "SPECGRID\n2 1 1 1 F /\nCOORD\n0 0 0 0 0 1  1 0 0 1 0 1  2 0 0 2 0 1\n"
                           "0 1 0 0 1 1  1 1 0 1 1 1  2 1 0 2 1 1 /\nZCORN\n";
  const auto kinds = [&](const std::string &depths) {
    const std::string text =
        "subsection Mesh\nset File = " + write("a.grdecl", grid + depths) + "\nend\n";
    dealii::ParameterHandler prm;
    declare_parameters(prm, {});
    prm.parse_input_from_string(text);
    return std::pair(read_parameters(prm, {}).mesh.kind, read(text).mesh.kind);
  };
  EXPECT_EQ(kinds("8*0 8*1 /"), std::pair(CellKind::hypercube, CellKind::hypercube));
  EXPECT_EQ(kinds("8*0 7*1 2 /"), std::pair(CellKind::simplex, CellKind::polytope));
  EXPECT_EQ(kinds("8*0 1 1 2 2 1 1 2 2 /"), std::pair(CellKind::polytope, CellKind::polytope));
}
} // namespace
