#include "io/input/declarations.h"

#include "base/messages.h"
#include "io/output/quantities.h"

#include <deal.II/base/parameter_handler.h>

namespace wgmg::internal
{
namespace
{
using Handler = dealii::ParameterHandler;

/// Numbers are formulas too, so no pattern of deal.II fits them. Entry checks them.
void text(Handler &prm, const char *name, const char *default_value, const std::string &meaning)
{
  prm.declare_entry(name, default_value, dealii::Patterns::Anything(), meaning);
}

/// The first choice is the default.
void choice(Handler &prm, const char *name, const std::string &choices, const std::string &meaning)
{
  prm.declare_entry(name, choices.substr(0, choices.find('|')),
                    dealii::Patterns::Selection(choices), meaning);
}

void top_level(Handler &prm)
{
  choice(prm, "Dimension", "auto|2|3",
         "`auto` is that of the mesh file, 3 for `Fichera`, and else 2.");
  text(prm, "Constants", "",
       "Names for all formulas and numbers, such as `eps=1e-4, k=2*pi`. Each may use those before "
       "it.");
  text(prm, "Definitions", "",
       "As `Constants`, but they may hold x, y and z, such as `r=sqrt(x^2+y^2), t=atan2(y,x)`.");
  text(prm, "Output directory", "output",
       "Where the results go, relative to the working directory.");
}

void mesh(Handler &prm)
{
  text(prm, "File", "",
       "A mesh: `.msh`, `.unv`, `.mesh`, `.bdf`, `.vtk`, `.vtu`, Exodus II, `.typ2`, or `.ele` "
       "with its `.node`. "
       "A model to be meshed: `.step`, `.brep`, or a `.geo` file, which is run as a program. Or an "
       "Eclipse "
       "deck, `.DATA` or `.grdecl`, which also gives the coefficient. Without a file, `Shape` "
       "applies.");
  text(prm, "Family", "",
       "In place of `File`: one mesh for each cycle, from the coarsest on, such as `a.msh, b.msh`. "
       "The tables give the orders between them.");
  choice(prm, "Shape", "box|L-shape|Fichera|disk|Voronoi",
         "`L-shape` is (-1,1)^2 less [0,1] x [-1,0], `Fichera` is (-1,1)^3 less [0,1]^3, and "
         "`disk` has radius 1. `Voronoi` is the box, in polytopes around one seed for each "
         "subdivision. The sides of a box are `left`, `right` (x), `front`, `back` (y in "
         "3D), `bottom`, `top` (last axis), or 0 to 5 in that order.");
  choice(
      prm, "Cells", "auto|simplices|hypercubes|polytopes",
      "Triangles and tetrahedra; quadrilaterals and hexahedra; or any polygons and polyhedra, "
      "uncut. `auto` keeps the cells of a file, and takes polytopes for polygons, polyhedra, cells "
      "that are not convex and hanging nodes. For a shape other than `Voronoi` it is `simplices`.");
  text(prm, "Lower corner", "0", "Of the box, such as `-1, -1, 0`. One number serves all axes.");
  text(prm, "Upper corner", "1", "Of the box. One number serves all axes.");
  text(prm, "Subdivisions", "1",
       "Cuts along each axis of the box, or of each unit box of `L-shape` and `Fichera`; rings of "
       "the disk. One number serves all axes.");
  text(prm, "Initial refinements", "0", "Uniform refinements before the first solve.");
  text(prm, "Geometry degree", "auto",
       "Of the maps of curved cells, up to " + std::to_string(Discretization::max_geometry_degree) +
           ". `auto` is what the element's order needs, and 1 keeps cells straight.");
  text(prm, "Cell size", "auto",
       "The largest, after `Scale`, where Gmsh does the meshing. `auto` leaves it to a `.geo` "
       "file.");
  text(prm, "Scale", "1", "A factor on the coordinates of a file, such as `1e-3` for millimetres.");
}

void material(Handler &prm)
{
  text(prm, "Coefficient", "1",
       "A, symmetric and positive definite: one formula, the diagonal `a11; a22[; a33]`, or all "
       "rows, `a11; a12; a21; a22`.");
  text(prm, "Source", "", "The formula for f. Left out, f is 0.");
  text(prm, "Reaction", "0", "The formula for c, at least 0.");
}

void named_material(Handler &prm)
{
  text(prm, "Coefficient", "", "A. Left out, it is that of the plain `Material`, or the table.");
  text(prm, "Source", "", "f. Left out, it is that of the plain `Material`.");
  text(prm, "Reaction", "", "c. Left out, it is that of the plain `Material`.");
}

void coefficient_table(Handler &prm)
{
  text(prm, "Files", "",
       "One file, or one for each axis: plain numbers, CSV, Eclipse keywords, GSLIB, an ESRI or "
       "GRASS grid "
       "or `.npy`, perhaps gzipped. A box with a zero is no part of the domain.");
  text(prm, "Grid size", "",
       "Boxes along each axis, such as `100, 20`, unless the file states it. In the files, x runs "
       "fastest.");
  choice(
      prm, "Layer order", "auto|bottom first|top first",
      "Which end of the last axis comes first in the files. `auto` is `top first` for Eclipse "
      "and rasters, and else `bottom first`. MODFLOW's arrays start at the top and in the north.");
  choice(prm, "Axes", "auto|grid|space",
         "Along which a deck's PERMX, PERMY and PERMZ act: each cell's I, J and K, as in a "
         "simulator, or x, y and z. `auto` is `grid`.");
  text(prm, "Ignore", "",
       "Keywords of a deck, or columns of a table, that are passed over without a word, such as "
       "`MULTFLT, PINCH`.");
  text(prm, "Element data", "",
       "In place of `Files`, the name of a view in the mesh file, with 1, 3 or 9 values for each "
       "cell.");
  text(prm, "Scale", "1",
       "A factor for all values, also those of a deck, such as `9.869233e-16` from millidarcy to "
       "m^2.");
}

void boundary(Handler &prm)
{
  choice(prm, "Type", "auto|Dirichlet|Neumann|Robin|periodic|contact",
         "u = g, (A grad u).n = g, or (A grad u).n + alpha u = g, with the outward normal n. "
         "`auto` is Dirichlet if there is a `Value`, and else no flow. `periodic` joins the two "
         "boundaries of a title such as `left, right`. `contact` is for faces between two cells, "
         "and gives them a `Resistance`.");
  text(prm, "Value", "",
       "The formula for g, which may use the outward normal `nx`, `ny`, `nz`. Left out, g is 0.");
  text(prm, "Robin coefficient", "", "The formula for alpha, at least 0. `Robin` needs it.");
  text(prm, "Ambient value", "",
       "For `Robin`, in place of `Value`: (A grad u).n = -alpha (u - ambient).");
}

void point_source(Handler &prm)
{
  text(prm, "Position", "",
       "A point such as `10, 20`, or a segment such as `10, 20, 0; 10, 20, 30`. Left out, it is "
       "the mesh's physical point that the title names.");
  text(prm, "Rate", "", "The integral of f: negative for a sink.");
  choice(prm, "Distribution", "even|by coefficient",
         "How a segment shares out its rate: evenly, or as a screened well does, in proportion to "
         "the coefficient across it.");
  text(prm, "Radius", "0", "Near the source, adaptive refinement stops at cells of this size.");
}

void effective_coefficient(Handler &prm)
{
  choice(prm, "Conditions", "none|fixed|linear|periodic",
         "For each axis: `fixed` prescribes u on its two sides and closes the others, `linear` "
         "prescribes a linear u all around, and `periodic` a mean gradient. They replace all "
         "boundary conditions and sources.");
}

void named_boundary(Handler &prm)
{
  boundary(prm);
  text(prm, "Resistance", "0",
       "For `contact`: the jump of u is this times the flux. 0 only measures the flow.");
  text(prm, "Where", "",
       "Selects the boundary faces whose centre meets a condition, such as `x < 1e-9 && y > 0.5`. "
       "The title is then yours to choose. For a `contact` it selects inner faces.");
}

void exact_solution(Handler &prm)
{
  text(prm, "Value", "", "The formula for u.");
  text(prm, "Gradient", "",
       "One formula for each axis, separated by `;`. Left out, it is the exact derivative of "
       "`Value`.");
  choice(prm, "Manufactured", "false|true",
         "Derive each `Source` and boundary `Value` that is left out from u and the coefficient. A "
         "boundary of no `Type` is then Dirichlet.");
}

void discretization(Handler &prm)
{
  using std::to_string;
  text(prm, "Degree", "0",
       "The polynomial degree in the cells, up to " + to_string(Discretization::max_degree(2)) +
           " in 2D and " + to_string(Discretization::max_degree(3)) +
           " in 3D. With polynomial gradients it is that of the faces, up to " +
           to_string(Discretization::max_cell_degree(2) - 1) + " and " +
           to_string(Discretization::max_cell_degree(3) - 1) + ".");
  choice(prm, "Gradient space", "auto|RT|BDM|polynomial",
         "Raviart-Thomas; on simplices Brezzi-Douglas-Marini, whose faces have one degree more; or "
         "full polynomials, on any cell. `auto` is `RT`, and on polytopes `polynomial`.");
  text(prm, "Cell degree", "auto",
       "With polynomial gradients, the degree in the cells. `auto` is `Degree` + 1.");
  text(prm, "Gradient degree", "auto", "The degree of polynomial gradients. `auto` is `Degree`.");
  text(prm, "Stabilizer", "auto",
       "With polynomial gradients, a number rho gives the stabilizer the weight rho / diameter, "
       "and 0 leaves it out. `auto` follows the coefficient and the width of the cell across each "
       "face.");
  text(prm, "Quadrature degree", "auto",
       "The polynomial degree, up to " + to_string(Discretization::max_quadrature_degree) +
           ", that is integrated exactly. `auto` follows `Degree`.");
}

void solver(Handler &prm)
{
  choice(prm, "System", "reduced|full",
         "The Schur complement on the faces, or the unknowns of faces and cells.");
  choice(
      prm, "Method", "CG|stationary|direct",
      "Conjugate gradients, the damped preconditioner as an iteration, or a sparse factorization.");
  choice(prm, "Preconditioner", "auto|multiplicative|additive|AMG|smoother|none",
         "`multiplicative` and `additive` join the smoother and the auxiliary space; `auto` takes "
         "the faster. The others are baselines: ML on the assembled system, the smoother alone, "
         "and nothing.");
  choice(prm, "Smoother", join(smoother_names(), "|"),
         "`auto` is Gauss-Seidel, by lines where unknowns are strongly coupled, or Chebyshev "
         "where that is cheaper. The additive two-point preconditioner needs only a diagonal, and "
         "that on `faces` nothing.");
  choice(prm, "Auxiliary space", "auto|split|conforming|two-point|faces",
         "`conforming` is P1 or Q1. `split` gives a vertex more unknowns where the coefficient "
         "jumps around it. `two-point` has one for each cell. `faces` is the system itself, at "
         "degree 0.");
  choice(prm, "Auxiliary solver", join(auxiliary_solver_names(), "|"),
         "What solves in the auxiliary space: smoothed aggregation by Trilinos, multigrid on the "
         "refinement history, Ruge-Stueben multigrid, or a factorization.");
  text(prm, "AMG settings", "", "A Teuchos XML file whose settings for ML or MueLu override ours.");
  text(prm, "Smoothing steps", "auto",
       "How often the smoother is applied before the correction, and again after it. `auto` is 1.");
  text(prm, "Tolerance", "auto",
       "On the norm of b - Ax over that of b, from a zero start. `auto` is 1e-8, and then goes on "
       "until the flux balances.");
  text(prm, "Maximum steps", "1000", "The run ends as not converged after this many.");
}

void refinement(Handler &prm)
{
  choice(prm, "Strategy", "uniform|adaptive",
         "Refine all cells, or those with the largest error estimates.");
  text(prm, "Cycles", "auto",
       "The most meshes to solve on. `auto` is 1, or 100 with a `Target error`.");
  text(prm, "Bulk fraction", "0.4",
       "Dörfler marking: `adaptive` refines the fewest cells that hold this share of the squared "
       "estimate.");
  text(prm, "Maximum unknowns", "0",
       "Stop after the first mesh that has this many. 0 is no limit.");
  text(prm, "Target estimate", "0", "Stop once the error estimate is below this.");
  choice(prm, "Estimator", "residual|guaranteed",
         "What gives `estimate` and marks the cells: a residual estimate, or the error bound.");
  text(prm, "Target error", "0",
       "Stop once the error bound is below this share of the solution's energy norm, or the bounds "
       "of an effective coefficient are this close, as a share of the lower.");
}

void output(Handler &prm)
{
  choice(prm, "Fields", "true|false", "The solution and its flux, as VTU files.");
  choice(prm, "Pictures", "true|false",
         "The last mesh and its solution, as `mesh.svg` and `solution.svg`, and in the report.");
  text(prm, "Table columns", "auto",
       "Those of the terminal's, the LaTeX and the report's table, in their order. Each error gets "
       "its order beside it. The columns are " +
           join(column_keys()) + ".");
  choice(prm, "Matrices", "false|true",
         "The system, its right-hand side and the prolongation, as Matrix Market files.");
  text(prm, "Probe points", "", "Where to report the solution, such as `0.1, 0.2; 0.5, 0.5`.");
  text(prm, "Probe lines", "",
       "The two ends of each line along which to write the solution to `lines.csv`, such as `0, 0; "
       "1, "
       "1`.");
  choice(prm, "Error bound", "auto|true|false",
         "A guaranteed bound of the energy error. `auto` gives it if `Refinement` or `Effective "
         "coefficient` has a use for it.");
}
} // namespace

const std::vector<SectionDeclaration> &declarations()
{
  using S = SectionDeclaration;
  static const std::vector<S> sections = with_entries(
      {{"", S::plain, top_level, ""},
       {"Mesh", S::plain, mesh, "A file or a built-in shape."},
       {"Material", S::plain, material,
        "The equation -div(A grad u) + c u = f wherever no named material applies."},
       {"Material", S::named, named_material,
        "The equation in some regions of the mesh, by name or number: `subsection Material clay, "
        "7`."},
       {"Coefficient table", S::plain, coefficient_table,
        "Values on a grid of equal boxes that spans the bounding box of the mesh. They replace the "
        "`Coefficient` of the plain `Material`."},
       {"Boundary", S::plain, boundary, "The condition wherever no named boundary applies."},
       {"Boundary", S::named, named_boundary,
        "The condition on some boundaries of the mesh, by name or number: `subsection Boundary "
        "left, 3`. It takes nothing from the plain `Boundary`. The outflow through it is reported "
        "under its title. A group of faces inside the mesh gets the condition on both sides."},
       {"Point source", S::named, point_source,
        "A well: a source at a point or along a segment, whose rate enters whole on any mesh."},
       {"Effective coefficient", S::program_only, effective_coefficient,
        "The tensor of a uniform medium that fills the bounding box and carries the same flow."},
       {"Exact solution", S::plain, exact_solution, "Switches the error norms on."},
       {"Discretization", S::plain, discretization, "The weak element."},
       {"Solver", S::plain, solver, "How the linear system is solved."},
       {"Refinement", S::program_only, refinement,
        "The sequence of meshes. The first rule that is met ends it."},
       {"Output", S::program_only, output, "What is written beside the summary and the tables."}});
  return sections;
}
} // namespace wgmg::internal
