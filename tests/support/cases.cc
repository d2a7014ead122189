#include "support/cases.h"

#include <wgmg/mesh/shapes.h>
#include <wgmg/problem/formula.h>

#include "fe/cell_table.h"
#include "support/shuffle.h"
#include <wgmg/mesh/editing.h>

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

void add_wall(CoarseMesh &mesh, const double x)
{
  const unsigned int n = mesh.vertices_per_cell();
  for (auto cell = mesh.cells.begin(); cell != mesh.cells.end(); cell += n) {
    std::vector<Index> face;
    std::copy_if(cell, cell + n, std::back_inserter(face), [&](const Index v) {
      return std::abs(mesh.vertices[v][0] - x) < 1e-9 && mesh.vertices[v][1] < 0.7;
    });
    if (face.size() == mesh.vertices_per_face() && std::any_of(cell, cell + n, [&](const Index v) {
          return mesh.vertices[v][0] < x - 1e-9;
        })) {
      mesh.inner_faces.insert(mesh.inner_faces.end(), face.begin(), face.end());
      mesh.inner_ids.push_back(9);
    }
  }
  cut_along(mesh, {9});
}

void add_feature(const Feature feature, CoarseMesh &mesh, Problem &problem, std::mt19937 &random)
{
  if (feature == Feature::periodic) {
    const std::vector<unsigned int> &lower = mesh.boundaries[2].ids,
                                    &upper = mesh.boundaries[3].ids;
    problem.boundary_parts.back() = {
        "sides", {lower[0], upper[0]}, {}, {}, "", make_periodic(mesh, lower, upper)};
  } else if (feature == Feature::wall)
    add_wall(mesh, mesh.dim == 2 ? 0.4 : 1.0 / 3);
  else if (feature == Feature::curves) {
    problem.boundary = problem.boundary_parts[0].condition;
    problem.boundary_parts.clear();
    problem.material.coefficient = parse_field("2 + x; y/4; y/4; 1");
  } else if (feature == Feature::deck) {
    std::vector<double> values(3 * mesh.n_cells());
    for (double &value : values)
      value = std::exp(std::uniform_real_distribution<double>(-2, 2)(random));
    problem.material.coefficient = Field::by_material_id(3, values);
    std::iota(mesh.material_ids.begin(), mesh.material_ids.end(), 0);
    std::vector<bool> stays(mesh.n_cells(), true);
    stays[mesh.n_cells() / 2] = false;
    keep_cells(mesh, stays);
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
  return std::make_unique<WeakSpace<dim>>(domain, problem, c.discretization);
}
} // namespace

std::ostream &operator<<(std::ostream &out, const Case &c)
{
  return out << c.dim << "D " << (c.kind == CellKind::simplex ? "simplices, " : "hypercubes, ")
             << (c.discretization.gradient_space == GradientSpace::bdm ? "BDM" : "RT")
             << " of degree " << c.discretization.degree << (c.refined ? ", refined" : "")
             << std::array{"", ", periodic", ", with a wall", ", curved",
                           ", as a deck"}[int(c.feature)];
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

std::vector<Case> featured_cases()
{
  std::vector<Case> cases;
  const Discretization linear{1, GradientSpace::raviart_thomas, {}};
  for (const CellKind kind : {CellKind::simplex, CellKind::hypercube}) {
    cases.push_back({2, kind, linear, true, 0, Feature::periodic});
    cases.push_back({3, kind, {}, false, 0, Feature::periodic});
    cases.push_back({2, kind, {}, true, 0, Feature::wall});
    cases.push_back({3, kind, linear, false, 0, Feature::wall});
    cases.push_back({2, kind, linear, false, 1, Feature::curves});
    cases.push_back({3, kind, {}, false, 0, Feature::deck});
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
  if (c.feature == Feature::curves)
    shape = {Shape::disk, 2, c.kind};
  shape.fold_refinements = c.feature == Feature::none;
  CoarseMesh mesh = make_shape(shape);
  Problem adapted = problem;
  std::mt19937 random(7 * c.dim + c.discretization.degree);
  if (c.feature == Feature::none) {
    distort(mesh, distortion / shape.subdivisions[0], random);
    renumber(mesh, random);
  }
  add_feature(c.feature, mesh, adapted, random);
  mesh.refinements += c.refinements;
  const Refinements refinements =
      c.feature == Feature::deck ? Refinements::uniform_only : Refinements::any;
  if (c.dim == 2)
    weak_space = make_space(domain.emplace<Domain<2>>(mesh), c, adapted);
  else
    weak_space =
        make_space(domain.emplace<Domain<3>>(mesh, MPI_COMM_WORLD, refinements), c, adapted);
}

Ancestry Setting::ancestry() const
{
  return domain.index() == 1 ? std::get<1>(domain).ancestry() : std::get<2>(domain).ancestry();
}
} // namespace wgmg::test
