#include <wgmg/mesh/editing.h>

#include "base/messages.h"
#include "base/positions.h"
#include "fe/problem_parts.h"
#include "io/input/text.h"
#include "io/model/model.h"
#include "mesh/topology.h"

namespace wgmg::internal
{
namespace
{
/// A face between two cells of the grid.
struct Connection
{
  Index side;
  std::array<Index, 2> cells; ///< the first has the lower index on the axis
  unsigned int axis;
  double multiplier;
};

template <typename Visit>
void for_each_connection(const DeckModel &model, const CoarseMesh &mesh, const Visit &visit)
{
  if (model.multipliers.are_all_one())
    return;
  const CornerPointGrid &grid = model.grid;
  const Sides sides(mesh);
  const std::vector<Index> &across = topology_of(mesh).across;
  std::vector<Index> owners(across.size());
  for (Index cell = 0; cell < mesh.n_cells(); ++cell)
    std::fill(owners.begin() + sides.first(cell), owners.begin() + sides.first(cell + 1),
              mesh.material_ids[cell]);
  for (Index side = 0; side < across.size(); ++side)
    if (across[side] != invalid_index && across[side] > side &&
        owners[side] != owners[across[side]]) {
      Index a = owners[side], b = owners[across[side]];
      const unsigned int axis = grid.index(a, 0) != grid.index(b, 0)   ? 0
                                : grid.index(a, 1) != grid.index(b, 1) ? 1
                                                                       : 2;
      if (grid.index(a, axis) > grid.index(b, axis))
        std::swap(a, b);
      visit(Connection{side, {a, b}, axis, model.multipliers.between(grid, a, b, axis)});
    }
}

/// The area over the half transmissibility, as simulators compute it: |d|^2 / (k n.d), where d
/// leads from the centre of the cell to that of its whole side.
double half_resistance(const Hexahedron &corners, const unsigned int axis, const bool is_upper,
                       const Field &coefficient, const Index cell)
{
  std::array<double, 9> a = {};
  const unsigned int n = coefficient.n_components();
  if (const double *values = coefficient.of_material_id(cell))
    std::copy_n(values, n, a.begin());
  else {
    Position centre = {};
    for (const Position &corner : corners)
      centre = shifted(centre, corner, 0.125);
    coefficient.evaluate(3, 1, centre.data(), a.data());
  }
  const Position e = axes_of(corners)[axis];
  double k = n == 1 ? a[0] : 0;
  for (unsigned int i = 0; i < n && n > 1; ++i)
    k += a[i] * e[i % 3] * e[n == 3 ? i : i / 3];
  const Position d = scaled(mean_edge(corners, axis), 0.5),
                 area = side_area(corners, axis, is_upper);
  return dot(d, d) * distance(area, {}) / (k * std::abs(dot(area, d)));
}
} // namespace

bool seal_faces(const DeckModel &model, CoarseMesh &mesh)
{
  constexpr unsigned int seal = sealed_boundary_id + 1;
  Topology::Labels seals;
  for_each_connection(model, mesh, [&](const Connection &face) {
    if (face.multiplier == 0)
      seals.emplace_back(face.side, seal);
  });
  const bool has_seals = !seals.empty();
  if (has_seals) {
    Topology topology = topology_of(mesh);
    topology.inner = std::move(seals);
    set_topology(mesh, std::move(topology));
    cut_along(mesh, {seal});
  } else if (model.multipliers.shafts.empty())
    return false;
  relabel_boundary(mesh, [&](const Index side, const unsigned int id) {
    return id == seal || model.multipliers.is_shaft(mesh.material_ids[Sides(mesh).cell(side)])
               ? sealed_boundary_id
               : id;
  });
  return true;
}

void raise_permeabilities(DeckModel &model, const CoarseMesh &mesh, Remarks &remarks)
{
  std::vector<TableColumn> &columns = model.table.columns;
  if (columns.empty())
    return;
  const CornerPointGrid &grid = model.grid;
  bool reaches_an_end = false;
  for_each_connection(model, mesh, [&](const Connection &face) {
    for (const Index cell : face.cells)
      if (std::vector<double> &factors = model.raised[face.axis]; face.multiplier > 1) {
        factors.resize(grid.n_cells(), 1);
        factors[cell] = std::max(factors[cell], face.multiplier);
        reaches_an_end |= grid.index(cell, face.axis) % (grid.size[face.axis] - 1) == 0;
      }
  });
  for (unsigned int axis = 0; axis < 3; ++axis)
    if (!model.raised[axis].empty()) {
      complete_axes(columns);
      for (std::size_t cell = 0; cell < grid.n_cells(); ++cell)
        columns[axis].values[cell] *= model.raised[axis][cell];
    }
  if (reaches_an_end)
    remarks.push_back(warning("a multiplier above 1 raises the permeability of its two cells. Some "
                              "of these lie at an end of the grid, so the half cell there conducts "
                              "better than in a simulator."));
}

void add_multipliers(Input &input)
{
  const DeckModel &model = *input.deck;
  const Problem &problem = input.problem;
  const auto regions = regions_by_id(problem);
  Contact contact;
  Topology::Labels labels;
  std::size_t n_too_high = 0;
  for_each_connection(model, input.mesh, [&](const Connection &face) {
    const std::vector<double> &raised = model.raised[face.axis];
    if (face.multiplier == 1 &&
        (raised.empty() || raised[face.cells[0]] * raised[face.cells[1]] == 1))
      return;
    // The multiplier divides the resistance of the two half cells, as the deck gives them.
    double wanted = 0, present = 0;
    for (const Index cell : face.cells) {
      const auto region = regions.find(cell);
      const Field &coefficient =
          (region != regions.end() ? problem.regions[region->second].material : problem.material)
              .coefficient;
      const double own = half_resistance(model.grid.corners(cell), face.axis, cell == face.cells[0],
                                         coefficient, cell);
      present += own;
      wanted += own / face.multiplier *
                (raised.empty() || coefficient.of_material_id(cell) == nullptr ? 1 : raised[cell]);
    }
    n_too_high += wanted < (1 - 1e-12) * present ? 1 : 0;
    if (wanted > (1 + 1e-12) * present) {
      contact.inner_ids.push_back(sealed_boundary_id + 1 + unsigned(labels.size()));
      contact.resistances.push_back(wanted - present);
      labels.emplace_back(face.side, contact.inner_ids.back());
    }
  });
  if (n_too_high > 0)
    input.remarks.push_back(warning("multipliers above 1 need the deck's own permeabilities, so " +
                                    counted(n_too_high, "face") +
                                    " take 1. Raise the coefficient there instead."));
  if (labels.empty())
    return;
  input.remarks.push_back(
      note("the deck's multipliers give a resistance to " + counted(labels.size(), "face") + "."));
  Topology topology = topology_of(input.mesh);
  topology.inner = std::move(labels);
  set_topology(input.mesh, std::move(topology));
  contact.origin = "the multipliers of Mesh/File";
  input.problem.contacts.push_back(std::move(contact));
}
} // namespace wgmg::internal
