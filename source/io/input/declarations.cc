#include "io/input/declarations.h"

#include <wgmg/fe/discretization.h>
#include <wgmg/solver/solver_settings.h>

#include "io/input/text.h"

namespace wgmg::internal
{
namespace
{
/// An entry whose default is its first choice.
EntryDeclaration choice(const std::string &name, const std::vector<std::string> &choices,
                        const std::string &meaning)
{
  return {name, choices.front(), meaning, choices};
}

SectionDeclaration top_level()
{
  return {
      "",
      false,
      "",
      {choice("Dimension", {"auto", "2", "3"},
              "`auto` is that of the mesh file, 3 for `Fichera`, and else 2."),
       {"Constants", "",
        "Names for all formulas and numbers, such as `eps=1e-4, k=2*pi`. Each may use those before "
        "it."},
       {"Output directory", "output", "Where the results go, relative to the working directory."}}};
}

SectionDeclaration mesh()
{
  return {
      "Mesh",
      false,
      "A Gmsh file or a built-in shape.",
      {{"File", "",
        "A Gmsh `.msh` file, or a `.geo` file, which is run as a program and meshed. "
        "Without a file, `Shape` applies."},
       choice(
           "Shape", {"box", "L-shape", "Fichera", "disk"},
           "`L-shape` is (-1,1)^2 less [0,1] x [-1,0], `Fichera` is (-1,1)^3 less [0,1]^3, and "
           "`disk` has radius 1. The sides of a box are `left`, `right` (x), `front`, `back` (y in "
           "3D), `bottom`, `top` (last axis), or 0 to 5 in that order."),
       choice(
           "Cells", {"auto", "simplices", "hypercubes"},
           "Triangles and tetrahedra, or quadrilaterals and hexahedra. `auto` keeps the cells of a "
           "file, and is `simplices` for a shape."),
       {"Lower corner", "0", "Of the box, such as `-1, -1, 0`. One number serves all axes."},
       {"Upper corner", "1", "Of the box. One number serves all axes."},
       {"Subdivisions", "1",
        "Cuts along each axis of the box, or of each unit box of `L-shape` and "
        "`Fichera`; rings of the disk. One number serves all axes."},
       {"Initial refinements", "0", "Uniform refinements before the first solve."}}};
}

SectionDeclaration material()
{
  return {"Material",
          false,
          "The equation -div(A grad u) = f wherever no named material applies.",
          {{"Coefficient", "1",
            "A, symmetric and positive definite: one formula, the diagonal "
            "`a11; a22[; a33]`, or all rows, `a11; a12; a21; a22`."},
           {"Source", "0", "The formula for f."}}};
}

SectionDeclaration named_material()
{
  return {
      "Material",
      true,
      "The equation in some regions of the mesh, by name or number: `subsection Material clay, 7`.",
      {{"Coefficient", "", "A. Left out, it is that of the plain `Material`, or the table."},
       {"Source", "", "f. Left out, it is that of the plain `Material`."}}};
}

SectionDeclaration coefficient_table()
{
  return {
      "Coefficient table",
      false,
      "Values on a grid of equal boxes that spans the bounding box of the mesh. They replace the "
      "`Coefficient` of the plain `Material`.",
      {{"Files", "", "One file, or one for each axis, of plain numbers or Eclipse keywords."},
       {"Grid size", "", "Boxes along each axis, such as `100, 20`. In the files, x runs fastest."},
       choice("Layer order", {"bottom first", "top first"},
              "Which end of the last axis comes first in the files."),
       {"Scale", "1", "A factor for all values, such as `9.869233e-16` from millidarcy to m^2."}}};
}

SectionDeclaration boundary()
{
  return {
      "Boundary",
      false,
      "The condition wherever no named boundary applies.",
      {choice("Type", {"auto", "Dirichlet", "Neumann", "Robin"},
              "u = g, (A grad u).n = g, or (A grad u).n + alpha u = g, with the outward normal n. "
              "`auto` is Dirichlet if there is a `Value`, and else no flow."),
       {"Value", "", "The formula for g. Left out, g is 0."},
       {"Robin coefficient", "", "The formula for alpha, at least 0. `Robin` needs it."}}};
}

SectionDeclaration named_boundary()
{
  SectionDeclaration section = boundary();
  section.is_named = true;
  section.meaning = "The condition on some boundaries of the mesh, by name or number: `subsection "
                    "Boundary left, 3`. It takes nothing from the plain `Boundary`. The outflow "
                    "through it is reported under its title.";
  section.entries.push_back(
      {"Where", "",
       "Selects the boundary faces whose centre meets a condition, such as `x < 1e-9 && y > 0.5`. "
       "The title is then yours to choose."});
  return section;
}

SectionDeclaration exact_solution()
{
  return {"Exact solution",
          false,
          "Switches the error norms on.",
          {{"Value", "", "The formula for u."},
           {"Gradient", "",
            "One formula for each axis, separated by `;`. Left out, it is found from "
            "differences of `Value`."}}};
}

SectionDeclaration discretization()
{
  using std::to_string;
  return {
      "Discretization",
      false,
      "The weak element.",
      {{"Degree", "0",
        "The polynomial degree in the cells, up to " + to_string(Discretization::max_degree(2)) +
            " in 2D and " + to_string(Discretization::max_degree(3)) + " in 3D."},
       choice("Gradient space", {"RT", "BDM"},
              "Raviart-Thomas, or on simplices Brezzi-Douglas-Marini, whose faces have one degree "
              "more."),
       {"Quadrature degree", "auto",
        "The polynomial degree, up to " + to_string(Discretization::max_quadrature_degree) +
            ", that is integrated exactly. `auto` follows `Degree`."}}};
}

SectionDeclaration solver()
{
  return {
      "Solver",
      false,
      "How the linear system is solved.",
      {choice("System", {"reduced", "full"},
              "The unknowns of the faces alone, or those of faces and cells."),
       choice("Method", {"CG", "stationary", "direct"},
              "Conjugate gradients, the damped preconditioner as an iteration, or a sparse "
              "factorization."),
       choice("Preconditioner", {"multiplicative", "additive", "AMG", "smoother", "none"},
              "The first two join the smoother and the auxiliary space. The others are baselines: "
              "algebraic multigrid on the assembled system, the smoother alone, and nothing."),
       choice("Smoother", smoother_names(),
              "`auto` is Gauss-Seidel, by lines where the couplings call for it."),
       choice(
           "Auxiliary space", {"split", "conforming"},
           "`conforming` is P1 or Q1. `split` gives a vertex more unknowns where the coefficient "
           "jumps around it."),
       choice("Auxiliary solver", auxiliary_solver_names(), "What solves in the auxiliary space."),
       {"AMG settings", "", "A Teuchos XML file whose settings for ML or MueLu override ours."},
       {"Tolerance", "1e-8", "On the norm of b - Ax over that of b, from a zero start."},
       {"Maximum steps", "1000", "The run ends as not converged after this many."}}};
}

SectionDeclaration refinement()
{
  return {
      "Refinement",
      false,
      "The sequence of meshes. The first rule that is met ends it.",
      {choice("Strategy", {"uniform", "adaptive"},
              "Refine all cells, or those with the largest error estimates."),
       {"Cycles", "1", "The most meshes to solve on."},
       {"Bulk fraction", "0.4",
        "`adaptive` refines the fewest cells that hold this share of the "
        "squared estimate."},
       {"Maximum unknowns", "0", "Stop after the first mesh that has this many. 0 is no limit."},
       {"Target estimate", "0", "Stop once the error estimate is below this."}}};
}

SectionDeclaration output()
{
  return {"Output",
          false,
          "What is written beside the summary and the tables.",
          {choice("Fields", {"true", "false"}, "The solution and its flux, as VTU files."),
           choice("Matrices", {"false", "true"},
                  "The system, its right-hand side and the prolongation, as Matrix Market files."),
           {"Probe points", "", "Where to report the solution, such as `0.1, 0.2; 0.5, 0.5`."}}};
}
} // namespace

const std::vector<SectionDeclaration> &declarations()
{
  static const std::vector<SectionDeclaration> sections = {
      top_level(),         mesh(),     material(),       named_material(),
      coefficient_table(), boundary(), named_boundary(), exact_solution(),
      discretization(),    solver(),   refinement(),     output()};
  return sections;
}

const EntryDeclaration *find_entry(const SectionDeclaration &section, const std::string &name)
{
  const std::string key = folded(name);
  for (const EntryDeclaration &entry : section.entries)
    if (folded(entry.name) == key)
      return &entry;
  return nullptr;
}
} // namespace wgmg::internal
