#include "io/input/sections.h"
#include "io/model/manufactured_check.h"
#include "mesh/bounding_box.h"
#include "problem/formula/compile.h"
#include "problem/formula/derivative.h"

namespace wgmg::internal
{
namespace
{
/// Derives data from the formula of u.
class Derivation
{
public:
  Derivation(Parameters &parameters, const bool has_table, Input &input)
      : parameters(parameters), section(parameters["Exact solution"]), input(input),
        has_table(has_table), u(section["Value"].terms(graph)[0])
  {
    const Box box = bounding_box(input.mesh);
    width = distance(box.lower, box.upper);
    remoteness = width + distance(box.centre(), {});
  }

  Field gradient() const { return field(formula::gradient(u, input.mesh.dim), "the gradient"); }

  void fill_in_sources()
  {
    // In the order of the regions, so the plain one is last.
    std::vector<Section *> sections = parameters.named("Material");
    sections.push_back(&parameters["Material"]);
    Problem &problem = input.problem;
    for (std::size_t r = 0; r < sections.size(); ++r) {
      const Entry own = (*sections[r])["Coefficient"];
      const Entry coefficient = own.empty() ? parameters["Material"]["Coefficient"] : own;
      const int dim = input.mesh.dim;

      const Entry reaction = (*sections[r])["Reaction"].empty() ? parameters["Material"]["Reaction"]
                                                                : (*sections[r])["Reaction"];
      materials.emplace_back(u, coefficient.terms(graph, {1, dim, dim * dim}),
                             reaction.empty() ? u.number(0) : reaction.terms(graph)[0], dim);
      if ((*sections[r])["Source"].empty())
        (r < problem.regions.size() ? problem.regions[r].material : problem.material).source =
            field({with_coefficient(materials.back().source())}, "the source");
    }
  }

  void fill_in_boundary_values()
  {
    fill_in(parameters["Boundary"], false, input.problem.boundary);
    const std::vector<Section *> sections = boundary_sections(parameters);
    for (std::size_t p = 0; p < sections.size(); ++p)
      if (BoundaryPart &part = input.problem.boundary_parts[p]; !part.periodic)
        fill_in(*sections[p],
                std::any_of(part.boundary_ids.begin(), part.boundary_ids.end(),
                            [](const unsigned int id) { return id > sealed_boundary_id; }),
                part.condition);
  }

  std::vector<Manufactured> materials;

private:
  /// A piecewise u may have another value on each side of a wall, and another slope on each side of
  /// any face.
  void fill_in(Section &boundary, const bool is_wall, BoundaryCondition &condition)
  {
    if (!boundary["Value"].empty() || !boundary["Ambient value"].empty())
      return;
    const bool is_dirichlet = condition.type == BoundaryType::dirichlet;
    formula::Term g = is_dirichlet ? u : with_coefficient(conormal_derivative());
    if (condition.type == BoundaryType::robin)
      g = g + boundary["Robin coefficient"].terms(graph)[0] * u;
    constexpr double depth = 1e-11; // mesh files place their nodes to about twelve digits
    condition.value = field({is_dirichlet && !is_wall ? g : from_inside(g, depth * remoteness)},
                            "the boundary value");
  }

  /// Each face takes that of the material behind it.
  formula::Term conormal_derivative()
  {
    const formula::Term region = {&graph, graph.face_variable(formula::Graph::region_variable)};
    const formula::Term plain = materials.back().conormal_derivative();
    formula::Term result = plain;
    for (std::size_t r = 0; r + 1 < materials.size(); ++r)
      if (const formula::Term own = materials[r].conormal_derivative(); own.node != plain.node)
        result = choice(call("==", region, u.number(double(r))), own, result);
    return result;
  }

  formula::Term with_coefficient(const formula::Term &term) const
  {
    if (has_table)
      section["Manufactured"].fail(
          "the coefficient is a table, which has no derivative.\nGive it as a formula, or give "
          "each Source and each Neumann or Robin Value.");
    return term;
  }

  Field field(const std::vector<formula::Term> &terms, const std::string &name) const
  {
    constexpr double step = 1e-8; // the root of the rounding error
    Field result = formula::compile(graph, nodes_of(terms), step * width);
    result.origin = section["Value"].origin + ": " + name + " that follows from it";
    return result;
  }

  Parameters &parameters;
  Section &section;
  Input &input;
  const bool has_table;
  formula::Graph graph;
  const formula::Term u;
  double width = 0, remoteness = 0;
};
} // namespace

void read_exact_solution(Parameters &parameters, const bool has_table, Input &input)
{
  Section &section = parameters["Exact solution"];
  const Entry value = section["Value"], gradient = section["Gradient"];
  if (value.empty()) {
    if (!gradient.empty())
      gradient.fail("there is no Value beside it.\nGive the solution too, or remove the gradient.");
    if (input.is_manufactured)
      section["Manufactured"].fail("there is no Value beside it.\nGive the formula for u.");
    return;
  }
  Derivation derivation(parameters, has_table, input);
  input.exact_solution = {value.field(), gradient.empty() ? derivation.gradient()
                                                          : gradient.field({input.mesh.dim})};
  if (!input.is_manufactured)
    return;
  derivation.fill_in_sources();
  derivation.fill_in_boundary_values();
  if (!has_table)
    for (const std::string &misfit : misfits(derivation.materials, input.problem, input.mesh))
      input.remarks.push_back(value.warning(misfit));
}
} // namespace wgmg::internal
