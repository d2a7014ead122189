#include <wgmg/operators/weak_functions.h>

#include <wgmg/base/errors.h>

#include "base/packed.h"
#include "fe/cell_moments.h"
#include "fe/dof_blocks.h"
#include "fe/solution_values.h"
#include "operators/point_sources.h"

#include <deal.II/dofs/dof_handler.h>

namespace wgmg
{
using namespace internal;

namespace internal
{
/// Makes a Solution from its coefficients in the cells and on their sides.
class FunctionBuilder
{
public:
  explicit FunctionBuilder(const WeakSpaceBase &space)
      : space(space), table(space.table()), n(space.element().face_size),
        sums(table.n_faces * (n + 1), 0.0)
  {
    const Problem &problem = space.problem();
    values->problem = std::make_shared<Problem>(problem);
    values->cells.assign(table.n_cells * space.element().interior_size, 0.0);
    if (problem.mean_gradient == Position{})
      return;
    values->side_offsets.assign(table.cell_faces.size() * n, 0.0);
    for (const BoundaryFace &image : table.images)
      values->side_offsets[(table.first_side(image.cell) + image.side) * n] =
          dot(problem.mean_gradient, problem.boundary_parts[image.part].periodic->shift);
  }

  Array<double> &cells() { return values->cells; }

  /// A face gets the mean of the sides that are given for it. A split side is left to the finer
  /// cells.
  void add_side(const Index cell, const unsigned int side, const double *coefficients)
  {
    const Index face = table.face(cell, side);
    if (face >= table.n_faces)
      return;
    double *sum = &sums[face * (n + 1)];
    space.element().links[table.link(cell, side).code].add_transposed_product(coefficients, 1, sum);
    if (!values->side_offsets.empty())
      sum[0] -= values->side_offsets[(table.first_side(cell) + side) * n];
    ++sum[n];
  }

  /// Collective.
  Solution finish()
  {
    table.free_faces.add_to_owners(sums.data(), n + 1);
    table.free_faces.update_ghosts(sums.data(), n + 1);
    values->faces.resize(table.n_faces * n);
    for (std::size_t face = 0; face < table.n_faces; ++face)
      for (std::size_t i = 0; i < n; ++i)
        values->faces[face * n + i] = sums[face * (n + 1) + i] / sums[face * (n + 1) + n];
    values->source_moments = std::make_shared<Array<double>>(net_source());
    return {space, values};
  }

private:
  /// (f - c u_0, v) of the space's problem, against which totals and the estimator measure.
  Array<double> net_source() const
  {
    const Problem &problem = space.problem();
    const std::size_t n0 = space.element().interior_size;
    Array<double> moments, masses;
    table.communicator().together([&] {
      moments = cell_moments(space, of_materials(problem, &Material::source),
                             space.element().load_degree);
      if (has_reaction(problem))
        masses = mass_matrices(space, of_materials(problem, &Material::reaction));
    });
    add_point_sources(space, problem, moments);
    std::vector<double> product(n0);
    for (std::size_t cell = 0; cell < table.n_cells && !masses.empty(); ++cell) {
      multiply_packed(n0, &masses[cell * packed_size(n0)], &values->cells[cell * n0],
                      product.data());
      for (std::size_t i = 0; i < n0; ++i)
        moments[cell * n0 + i] -= product[i];
    }
    return moments;
  }

  const WeakSpaceBase &space;
  const CellTable &table;
  const std::size_t n;
  Array<double> sums; ///< the coefficients of each face, and then the number of its sides
  const std::shared_ptr<SolutionValues> values = std::make_shared<SolutionValues>();
};
} // namespace internal

namespace
{
void check_same_unknowns(const WeakSpaceBase &a, const WeakSpaceBase &b)
{
  if (&a.table() == &b.table())
    return;
  const Element &first = a.element(), &second = b.element();
  const bool fits = first.degree == second.degree && first.face_degree == second.face_degree &&
                    first.is_polynomial() == second.is_polynomial() &&
                    a.table().cell_faces == b.table().cell_faces &&
                    a.table().vertices == b.table().vertices;
  if (a.table().communicator().any(!fits))
    throw InputError("the two weak functions differ in their meshes, elements or Dirichlet faces.");
}

/// a u + b v.
Solution combination_of(const double a, const Solution &u, const double b, const Solution &v)
{
  // An empty array stands for zeros.
  const auto sum = [&](const Array<double> &x, const Array<double> &y) {
    Array<double> result(std::max(x.size(), y.size()));
    for (std::size_t i = 0; i < result.size(); ++i)
      result[i] = (x.empty() ? 0 : a * x[i]) + (y.empty() ? 0 : b * y[i]);
    return result;
  };
  const auto values = std::make_shared<SolutionValues>();
  values->problem = u.values().problem;
  for (const auto member :
       {&SolutionValues::faces, &SolutionValues::cells, &SolutionValues::face_remainders,
        &SolutionValues::cell_remainders, &SolutionValues::side_offsets})
    (*values).*member = sum(u.values().*member, v.values().*member);
  values->source_moments =
      std::make_shared<Array<double>>(sum(*u.values().source_moments, *v.values().source_moments));
  return {u.space(), values};
}
} // namespace

Solution project(const WeakSpaceBase &space, const Field &field)
{
  if (field.n_components() != 1)
    throw InputError("only a scalar field can be projected, and this one has " +
                     std::to_string(field.n_components()) + " components.");
  if (field.argument)
    throw InputError("a field that holds a solution has no values on the faces, and so cannot be "
                     "projected.");
  const CellTable &table = space.table();
  const unsigned int degree = space.element().norm_degree;
  FunctionBuilder builder(space);
  table.communicator().together([&] {
    builder.cells() = project_onto_cells(
        space, [&](unsigned int) -> const Field & { return field; }, degree);
    std::vector<BoundaryFace> sides;
    for (Index cell = 0; cell < table.n_cells; ++cell)
      for (unsigned int side = 0; side < table.n_sides(cell); ++side)
        sides.push_back({cell, side, 0});
    if (!table.polytopes)
      std::stable_sort(sides.begin(), sides.end(), comes_first);
    side_moments(
        space, sides,
        [&](unsigned int) {
          return Watch{{{&field, Watched::Role::exact}}};
        },
        degree, true,
        [&](const Index cell, const unsigned int side, const double *coefficients) {
          builder.add_side(cell, side, coefficients);
        });
  });
  return builder.finish();
}

Field internal::with_argument(Field field, const Solution &function)
{
  // Sharing the values would keep their problem alive, and through its fields all earlier steps.
  CellFunction interior = interior_of(function);
  interior.coefficients = std::make_shared<Array<double>>(*interior.coefficients);
  field.argument = std::make_shared<CellFunction>(std::move(interior));
  return field;
}

Field make_field(const Solution &function)
{
  const auto copy = [](const std::size_t n, const double *inputs, double *values) {
    std::copy_n(inputs + 3 * n, n, values);
  };
  return with_argument(Field(1, copy), function);
}

Solution operator+(const Solution &u, const Solution &v)
{
  check_same_unknowns(u.space(), v.space());
  return combination_of(1, u, 1, v);
}

Solution operator-(const Solution &u, const Solution &v)
{
  check_same_unknowns(u.space(), v.space());
  return combination_of(1, u, -1, v);
}

Solution operator*(const double factor, const Solution &u)
{
  return combination_of(factor, u, 0, u);
}

Solution in_space(const WeakSpaceBase &space, const Solution &function)
{
  check_same_unknowns(space, function.space());
  return {space, function.shared_values()};
}

template <int dim>
Solution
internal::read_dof_values(const WeakSpace<dim> &space, const dealii::DoFHandler<dim, dim> &dofs,
                          const std::size_t vector_size,
                          const std::function<double(dealii::types::global_dof_index)> &value)
{
  if (vector_size != dofs.n_dofs())
    throw InputError("the vector has " + std::to_string(vector_size) +
                     " entries, but the DoFHandler has " + std::to_string(dofs.n_dofs()) + ".");
  const std::vector<ContactSide> &contacts = space.table().contacts;
  if (space.table().communicator().any(
          std::any_of(contacts.begin(), contacts.end(),
                      [](const ContactSide &side) { return side.resistance > 0; })))
    throw InputError("a vector of a DoFHandler cannot hold the two values of a contact's face.");

  FunctionBuilder builder(space);
  std::vector<double> nodal, modal;
  for_each_dof_block(space, dofs, [&](const DoFBlock &block) {
    if (!dofs.locally_owned_dofs().is_element(block.indices[0]))
      return;
    nodal.resize(block.indices.size());
    modal.resize(nodal.size());
    std::transform(block.indices.begin(), block.indices.end(), nodal.begin(), value);
    block.to_modal->apply(nodal.data(), modal.data());
    if (block.side == DoFBlock::interior)
      std::copy(modal.begin(), modal.end(), &builder.cells()[block.cell * modal.size()]);
    else
      builder.add_side(block.cell, block.side, modal.data());
  });
  return builder.finish();
}

template Solution
internal::read_dof_values(const WeakSpace<2> &, const dealii::DoFHandler<2> &, std::size_t,
                          const std::function<double(dealii::types::global_dof_index)> &);
template Solution
internal::read_dof_values(const WeakSpace<3> &, const dealii::DoFHandler<3> &, std::size_t,
                          const std::function<double(dealii::types::global_dof_index)> &);
} // namespace wgmg
