#include "support/cases.h"

#include <wgmg/mesh/shapes.h>
#include <wgmg/problem/formula.h>

#include "fe/cell_table.h"
#include "support/shuffle.h"

namespace wgmg::test
{
namespace
{
void distort(CoarseMesh &mesh, const double most, std::mt19937 &random)
{
  std::uniform_real_distribution<double> shift(-most, most);
  for (Position &vertex : mesh.vertices)
    for (int d = 0; d < mesh.dim; ++d)
      if (vertex[d] > 0 && vertex[d] < 1)
        vertex[d] += shift(random);
}

/// Gives the vertices new numbers, and lets each cell list its own from another corner.
void renumber(CoarseMesh &mesh, std::mt19937 &random)
{
  shuffle_vertices(mesh, random);
  const unsigned int n = mesh.vertices_per_cell();
  for (auto cell = mesh.cells.begin(); cell != mesh.cells.end(); cell += n) {
    const unsigned int turns = 1 + random() % 6;
    if (mesh.kind == CellKind::hypercube)
      turn(&*cell, mesh.dim, turns, random);
    else
      for (unsigned int i = 0; i < turns; ++i)
        std::shuffle(cell, cell + n, random);
  }
}

template <int dim>
std::unique_ptr<WeakSpaceBase> make_space(Domain<dim> &domain, const Case &c,
                                          const Problem &problem)
{
  for (int round = 0; round < (c.refined ? 2 : 0); ++round) {
    // The marks follow the position, and so are the same on any number of ranks.
    std::vector<bool> marked;
    {
      const WeakSpace<dim> space(domain.triangulation(), {});
      const internal::CellTable &table = space.table();
      for (Index cell = 0; cell < table.n_cells; ++cell) {
        double sum = 0;
        for (unsigned int v = 0; v < table.reference.n_vertices(); ++v)
          for (int d = 0; d < dim; ++d)
            sum += (d + 1.37) * table.vertices[table.vertex(cell, v)][d];
        marked.push_back(std::fmod(sum * 7.13, 1.0) < (dim == 2 ? 0.25 : 0.08));
      }
    }
    domain.refine(marked);
  }
  return std::make_unique<WeakSpace<dim>>(domain.triangulation(), problem, c.discretization);
}
} // namespace

std::ostream &operator<<(std::ostream &out, const Case &c)
{
  return out << c.dim << "D " << (c.kind == CellKind::simplex ? "simplices, " : "hypercubes, ")
             << (c.discretization.gradient_space == GradientSpace::bdm ? "BDM" : "RT")
             << " of degree " << c.discretization.degree << (c.refined ? ", refined" : "");
}

std::vector<Case> all_cases(const bool highest)
{
  std::vector<Case> cases;
  for (const int dim : {2, 3})
    for (const unsigned int degree : {0, 1, 2, dim == 2 ? 6 : 4}) {
      if (degree > 2 && !highest)
        continue;
      const Discretization rt{degree, GradientSpace::raviart_thomas, {}};
      cases.push_back({dim, CellKind::simplex, rt, degree == 0});
      cases.push_back({dim, CellKind::simplex, {degree, GradientSpace::bdm, {}}, false});
      cases.push_back({dim, CellKind::hypercube, rt, false});
      if (degree < 2 || dim == 2)
        cases.push_back({dim, CellKind::hypercube, rt, true});
    }
  return cases;
}

Problem mixed_problem(const int dim)
{
  Problem problem;
  problem.material.coefficient =
      parse_field(dim == 2 ? "2+x; y/2; y/2; 1+x*y" : "2+x; y/2; 0; y/2; 1+x*y; z/4; 0; z/4; 3");
  problem.material.source = parse_field("1 + x*y + sin(3*z)");
  problem.boundary_parts = {{"left",
                             {},
                             parse_field("x < 1e-9"),
                             {BoundaryType::dirichlet, parse_field("y^2 + z"), 0.0},
                             ""},
                            {"right",
                             {},
                             parse_field("x > 1 - 1e-9"),
                             {BoundaryType::robin, 1.0, parse_field("3 + y")},
                             ""},
                            {"side",
                             {},
                             parse_field("y > 1 - 1e-9"),
                             {BoundaryType::neumann, parse_field("x"), 0.0},
                             ""}};
  return problem;
}

Problem floating_problem()
{
  Problem problem;
  problem.material.coefficient = parse_field("10^(3 * sign(sin(7*x) * sin(9*y + 1) * cos(5*z)))");
  problem.material.source = parse_field("x - y");
  return problem;
}

Setting::Setting(const Case &c, const Problem &problem, const double distortion)
{
  const bool large_element = c.dim == 3 && c.discretization.degree > 2;
  ShapeSettings shape;
  shape.dim = c.dim;
  shape.cells = c.kind;
  shape.subdivisions = {c.dim == 2 ? 5U : 3U, large_element ? 2U : 3U, large_element ? 1U : 2U};
  CoarseMesh mesh = make_shape(shape);
  std::mt19937 random(7 * c.dim + c.discretization.degree);
  distort(mesh, distortion / shape.subdivisions[0], random);
  renumber(mesh, random);
  mesh.refinements += c.refinements;
  if (c.dim == 2)
    weak_space = make_space(domain.emplace<Domain<2>>(mesh), c, problem);
  else
    weak_space = make_space(domain.emplace<Domain<3>>(mesh), c, problem);
}

Ancestry Setting::ancestry() const
{
  return domain.index() == 1 ? std::get<1>(domain).ancestry() : std::get<2>(domain).ancestry();
}
} // namespace wgmg::test
