#include "fe/subcells/side_quadrature.h"

#include "base/packed.h"
#include "fe/mean_normal.h"
#include "fe/subcells/subdivider.h"
#include <wgmg/base/errors.h>

namespace wgmg::internal
{
namespace
{
Subcell whole_side(const ReferenceCell &reference, const BoundaryFace &face)
{
  Subcell whole = {face.cell, !reference.is_simplex(),
                   reference.vertex(reference.face_vertex(face.side, 0))};
  for (int axis = 0; axis < reference.dim - 1; ++axis)
    whole.axes[axis] = reference.face_tangent(face.side, axis);
  return whole;
}

/// Gives the watched fields of a part their mean sizes at the centres of some of its sides.
Watch with_typical_sizes(Watch watch, const CellTable &table, const BoundaryFace *first,
                         const BoundaryFace *end)
{
  const std::size_t count =
      std::find_if(first, end, [&](const BoundaryFace &face) { return face.part != first->part; }) -
      first;
  const std::size_t n = std::min<std::size_t>(count, 64);
  for (Watched &watched : watch)
    for (std::size_t k = 0; k < n && watched; ++k)
      try {
        const auto [cell, side, part] = first[k * count / n];
        watched.typical_size += std::abs(watched.field->value_on_face(
                                    table.reference.dim, table.centre(cell, side),
                                    mean_normal(table, cell, side), table.regions[cell])) /
                                double(n);
      } catch (const InputError &) { // a formula need only be finite where a rule has its points
        continue;
      }
  return watch;
}
} // namespace

PolytopeFaceBasis::PolytopeFaceBasis(const Element &element, const CellTable &table)
    : polynomials(element.face_basis), dim(table.reference.dim),
      exact(table, Quadrature(table.reference.face(), 2 * element.face_degree))
{
}

void PolytopeFaceBasis::reinit(const Fan &fan, const Index cell, const std::size_t first,
                               const std::size_t last, std::vector<Subcell> &subcells)
{
  area = 0;
  normal = {};
  const std::size_t begin = subcells.size(), n = polynomials.size();
  for (std::size_t k = first; k < last; ++k) {
    const Fan::Facet &facet = fan.facets[k];
    Subcell &own = subcells.emplace_back(Subcell{cell, false, fan.position(facet.corners[0])});
    for (int d = 1; d < dim; ++d)
      own.axes[d - 1] = difference(fan.position(facet.corners[d]), own.origin);
    own.normal = facet.normal;
    area += own.share = distance(facet.normal, {});
    normal = shifted(normal, facet.normal);
  }
  for (std::size_t k = begin; k < subcells.size(); ++k)
    subcells[k].share /= area;
  if (n > 1)
    frame = fan.face_frame(first, last);
  factor.clear();
  if (int(n) <= dim || dim == 2)
    return;

  std::vector<Batch> gram(packed_size(n), 0.0), values(n);
  for (std::size_t k = begin; k < subcells.size(); k += lanes) {
    exact.reinit(&subcells[k], std::min<std::size_t>(lanes, subcells.size() - k));
    for (std::size_t q = 0; q < exact.size(); ++q) {
      evaluate(exact.points.position(q), values.data());
      for (std::size_t i = 0; i < n; ++i)
        for (std::size_t j = 0; j <= i; ++j)
          gram[packed(i, j)] += exact.mean_weight(q) * values[i] * values[j];
    }
  }
  for (const Batch &entry : gram)
    factor.push_back(reduce(entry));
  factor[0] = 1;
  cholesky(n, factor.data());
}

void PolytopeFaceBasis::evaluate(const Vec3 &x, Batch *values) const
{
  if (polynomials.size() == 1)
    values[0] = 1.0;
  else
    polynomials.evaluate(FrameBatch(frame)(x), values);
  if (!factor.empty())
    solve_lower(polynomials.size(), factor.data(), values);
}

SideValues::SideValues(const CellTable &table, const Element &element, Quadrature rule,
                       const PolytopeFaceBasis &polytope_basis, const BoundaryFace &current)
    : SubcellValues(table, std::move(rule)), element(element), polytope_basis(polytope_basis),
      current(current), functions(size() * element.face_size)
{
}

void SideValues::reinit(const Subcell *first, const unsigned int n)
{
  SubcellValues::reinit(first, n);
  side = current.side;
  part = current.part;
  if (table.polytopes) {
    facet_normal = gathered([&](const unsigned int l) {
      const Subcell &own = first[l < n ? l : 0];
      return scaled(own.normal, 1 / own.share);
    });
    for (std::size_t q = 0; q < size(); ++q)
      polytope_basis.evaluate(points.position(q), &functions[q * element.face_size]);
    return;
  }

  // The coordinates of a side are the hat functions at the ends of its axes, or those axes.
  const ReferenceCell &cell = table.reference;
  for (std::size_t q = 0; q < size(); ++q) {
    Vec3 on_face = {0.0, 0.0, 0.0};
    for (int axis = 0; axis < cell.dim - 1; ++axis)
      on_face[axis] = cell.is_simplex()
                          ? points.local(q)[cell.face_vertex(side, axis + 1) - 1]
                          : dot(points.local(q), broadcast(cell.face_tangent(side, axis)));
    element.face_basis.evaluate(on_face, &functions[q * element.face_size]);
  }
}

std::vector<Batch> SideValues::evaluate(const Field &field) const
{
  return evaluate_on_side(field, table, cells, points,
                          [this](const std::size_t q) { return normal(q); });
}

std::vector<Batch> SideValues::slopes(std::vector<Batch> values) const
{
  // They are those of the projection onto the highest polynomials that the rule keeps apart.
  const ReferenceCell shape = {subcells[0].is_box ? CellKind::hypercube : CellKind::simplex,
                               table.reference.dim - 1};
  for (int axis = int(derivatives.size()); axis < shape.dim; ++axis) {
    const Polynomials richer(shape, rule.degree / 2);
    derivatives.emplace_back(richer.derivatives(rule.points, axis) * richer.projection(rule));
  }
  for (std::size_t q = size(); q-- > 0;)
    values[q] -= values[0];
  std::vector<Batch> along(2 * size(), 0.0);
  for (std::size_t axis = 0; axis < derivatives.size(); ++axis)
    derivatives[axis].apply(values.data(), &along[axis * size()]);
  return along;
}

void SideQuadrature::run(const std::vector<BoundaryFace> &sides, const WatchOf &watch_of,
                         const std::function<void(const SideValues &)> &work) const
{
  const int dim = table.reference.dim - 1;
  PolytopeFaceBasis polytope_basis(element, table);
  BoundaryFace current = {};
  SubcellQueue<SideValues> queue(
      [&](const bool is_box) {
        return std::make_unique<SideValues>(
            table, element, subcell_rule(table, dim, is_box, degree), polytope_basis, current);
      },
      work);
  Subdivider subdivider(table, dim);
  Fan fan(table);
  std::vector<Subcell> roots, parts;
  Watch watch;
  for (const BoundaryFace &face : sides) {
    if (table.polytopes || face.side != current.side || face.part != current.part)
      queue.flush();
    if (watch_of && (&face == sides.data() || face.part != current.part))
      watch = with_typical_sizes(watch_of(face.part), table, &face, sides.data() + sides.size());
    current = face;
    roots.clear();
    parts.clear();
    if (table.polytopes) {
      fan.cut_side(face.cell, face.side);
      polytope_basis.reinit(fan, face.cell, 0, fan.facets.size(), roots);
    } else
      roots.push_back(whole_side(table.reference, face));

    if (watch[0] || watch[1]) {
      const Position n = mean_normal(table, face.cell, face.side);
      const std::array<double, 4> about = {n[0], n[1], n[2], double(table.regions[face.cell])};
      Box box;
      for (const Index vertex : table.side_vertices(face.cell, face.side))
        box.extend(table.vertices[vertex]);
      if (!variation_on(box.widened(table.bulge(face.cell), dim + 1), watch, about))
        for (const Subcell &root : std::exchange(roots, {}))
          subdivider.divide(root, watch, parts, about);
    }
    for (std::vector<Subcell> *subcells : {&roots, &parts})
      for (Subcell &subcell : *subcells)
        queue.add(std::move(subcell));
  }
  queue.flush();
}

void SideQuadrature::run_on_all(const std::function<void(const SideValues &)> &work) const
{
  constexpr Index chunk_size = 4096;
  for (Index first = 0; first < table.n_cells; first += chunk_size) {
    std::vector<BoundaryFace> sides;
    for (Index cell = first; cell < std::min(first + chunk_size, table.n_cells); ++cell)
      for (unsigned int side = 0; side < table.n_sides(cell); ++side)
        sides.push_back({cell, side, 0});
    if (!table.polytopes)
      std::stable_sort(sides.begin(), sides.end(), comes_first);
    run(sides, {}, work);
  }
}

WatchOf watch_conditions(const Problem &types, const Problem &data)
{
  return [&](const unsigned int part) {
    const BoundaryCondition &condition = condition_of(types, part);
    return Watch{
        {{&condition_of(data, part).value, condition.type == BoundaryType::dirichlet
                                               ? Watched::Role::dirichlet
                                               : Watched::Role::load},
         {condition.type == BoundaryType::robin ? &condition.robin_coefficient : nullptr}}};
  };
}
} // namespace wgmg::internal
