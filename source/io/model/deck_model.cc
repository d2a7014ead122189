#include "io/model/deck_model.h"

#include <wgmg/mesh/editing.h>

#include "base/positions.h"
#include "io/model/model.h"
#include "mesh/topology.h"

namespace wgmg::internal
{
namespace
{
/// A linear u is also prescribed where a fault or a gap lays a cell bare, or a uniform medium would
/// not carry a uniform flow. Only the faces toward inactive cells stay sealed.
GridMesh mesh_with_open_surface(const DeckModel &model)
{
  GridMeshSettings settings = model.meshing;
  settings.takes_inactive = true;
  GridMesh whole = mesh_of(model.grid, settings);
  CoarseMesh &mesh = whole.mesh;
  relabel_boundary(mesh, [&](Index /*side*/, const unsigned int id) {
    return id == sealed_boundary_id ? mesh.boundaries.back().ids[0] : id;
  });
  std::vector<bool> stays;
  for (const unsigned int cell : mesh.material_ids)
    stays.push_back(model.grid.is_active[cell]);
  if (contains(stays, false))
    keep_cells(mesh, stays);
  return whole;
}

/// About the share by which degree 0 overrates the energy of a linear function. Its gradient is off
/// in a cell whose top is twisted otherwise than its bottom, as where a layer pinches out.
double error_from_twists(const CornerPointGrid &grid, const double volume)
{
  double sum = 0;
  for (std::size_t cell = 0; cell < grid.n_cells(); ++cell)
    if (const double *z = &grid.depths[8 * cell]; grid.thickness(cell) > 0) {
      const double twist = (z[0] - z[1] - z[2] + z[3]) - (z[4] - z[5] - z[6] + z[7]);
      sum += std::pow(twist / (12 * grid.thickness(cell)), 2) *
             std::abs(signed_volume(grid.corners(cell)));
    }
  return sum / volume;
}

void describe_sample(const DeckModel &model, Input &input)
{
  const CornerPointGrid &grid = model.grid;
  const auto box = box_of(grid);
  GridSample &sample = input.grid_sample.emplace();
  sample.lengths = difference(input.upper_corner, input.lower_corner);
  sample.volume = total_volume(grid);
  sample.is_box = box.has_value();
  Hexahedron outline;
  for (std::size_t v = 0; v < 8; ++v)
    outline[v] =
        grid.corners(v % 2 * (grid.size[0] - 1) + v / 2 % 2 * (grid.n_columns() - grid.size[0]))[v];
  const std::array<Position, 3> axes = axes_of(outline);
  for (unsigned int axis = 0; axis < 3 && box; ++axis)
    sample.lengths[axis] = distance((*box)[axis], {});
  if (std::min(std::abs(axes[0][0]), std::abs(axes[1][1])) < 0.999)
    input.remarks.push_back(
        note(input.effective == EffectiveConditions::fixed
                 ? "the effective values are those between the ends of I, J and K."
                 : "the effective tensor is given along x, y and z, and not along I, J and K."));
}
} // namespace

CoarseMesh mesh_deck(DeckModel &model, Input &input)
{
  const CornerPointGrid &grid = model.grid;
  if (input.effective != EffectiveConditions::none)
    describe_sample(model, input);
  const auto build = [&] {
    return input.effective == EffectiveConditions::linear && !input.grid_sample->is_box
               ? mesh_with_open_surface(model)
               : mesh_of(grid, model.meshing);
  };
  GridMesh made = build();
  try {
    model.has_holes = seal_faces(model, made.mesh);
  } catch (const InputError &) {
    if (made.mesh.kind != CellKind::hypercube)
      throw;
    model.meshing.cells = model.meshing.cells ? CellKind::simplex : model.meshing.substitute;
    made = build();
    model.has_holes = seal_faces(model, made.mesh);
    input.remarks.push_back(
        note(std::string("hexahedra cannot be parted along a seal that is one cell wide, so the "
                         "cells are ") +
             (made.mesh.kind == CellKind::simplex ? "cut into tetrahedra." : "polytopes.")));
  }
  for (std::size_t cell = 0; cell < grid.n_cells() && !model.has_holes; ++cell)
    model.has_holes = !grid.is_active[cell] && grid.thickness(cell) > 0;

  // The solve with A = 1 then takes that error out, though the grid be a box.
  if (std::optional<GridSample> &sample = input.grid_sample; sample && sample->is_box &&
                                                             made.mesh.kind == CellKind::polytope &&
                                                             model.meshing.needs_affine)
    sample->is_box = error_from_twists(grid, sample->volume) < 1e-4;

  model.has_faults = made.has_faults;
  if (model.has_faults && model.is_block_centred)
    input.remarks.push_back(
        note("the blocks of the grid form steps, and are joined where they "
             "overlap. If they stand for smooth layers, give COORD and ZCORN."));
  if (made.mesh.kind == CellKind::polytope && !model.meshing.needs_affine)
    split_warped_faces(made.mesh);
  raise_permeabilities(model, made.mesh, input.remarks);
  return std::move(made.mesh);
}

Position period_between(const DeckModel &model, const PeriodicPair &pair)
{
  const unsigned int axis = pair.ids[0] / 2;
  const std::string cure =
      ".\nChoose other conditions: for an effective coefficient, fixed or linear.";
  if (model.has_faults)
    throw InputError("the grid has faults or steps, and periodic conditions take none" + cure);
  const std::optional<Position> period = period_of(model.grid, axis);
  if (!period || pair.image_ids[0] / 2 != axis)
    throw InputError("the " + sides_of_box(3)[pair.ids[0]].name + " and the " +
                     sides_of_box(3)[pair.image_ids[0]].name +
                     " of the grid are no shifted copies of each other" + cure);
  // K runs from the top to the bottom.
  return scaled(*period, (pair.ids[0] % 2 == 0) == (axis < 2) ? 1 : -1);
}

void add_whole_grid(Input &input)
{
  const DeckModel &model = *input.deck;
  if (input.effective != EffectiveConditions::fixed || input.grid_sample->is_box ||
      !model.has_holes)
    return;
  // The same kind of cells has the same error, as far as the inactive ones allow it.
  GridMeshSettings settings = model.meshing;
  settings.takes_inactive = true;
  if (input.mesh.kind != CellKind::hypercube)
    settings.cells = input.mesh.kind;
  settings.yields_to_faults = true;
  CoarseMesh whole = mesh_of(model.grid, settings).mesh;
  if (whole.kind == CellKind::polytope && !settings.needs_affine)
    split_warped_faces(whole);
  whole.refinements = input.mesh.refinements;
  input.grid_sample->whole = std::make_shared<CoarseMesh>(std::move(whole));
}

std::pair<unsigned int, std::vector<double>> along_grid(const CornerPointGrid &grid,
                                                        const std::vector<TableColumn> &diagonal)
{
  constexpr double least_ratio = 1e-12; // below it, rounding could make a turned tensor indefinite
  std::vector<double> values(9 * grid.n_cells());
  bool is_diagonal = true;
  for (std::size_t cell = 0; cell < grid.n_cells(); ++cell) {
    const Position k = {diagonal[0].values[cell], diagonal[1].values[cell],
                        diagonal[2].values[cell]};
    std::array<Position, 3> axes = axes_of(grid.corners(cell));
    if (!grid.is_active[cell] || (k[0] == k[1] && k[1] == k[2]) || !(dot(axes[2], axes[2]) > 0.5))
      axes = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    double *tensor = &values[9 * cell];
    for (std::size_t d = 0; d < 3; ++d) {
      const Position &e = axes[d];
      const bool is_turned = std::abs(e[0]) + std::abs(e[1]) + std::abs(e[2]) > 1 + 1e-12;
      const double value = std::max(k[d], is_turned ? least_ratio * (k[0] + k[1] + k[2]) : 0);
      for (std::size_t i = 0; i < 9; ++i)
        tensor[i] += value * (is_turned ? e[i / 3] * e[i % 3] : std::round(e[i / 3] * e[i % 3]));
    }
    is_diagonal = is_diagonal && tensor[1] == 0 && tensor[2] == 0 && tensor[5] == 0;
  }
  if (!is_diagonal)
    return {9, std::move(values)};
  std::vector<double> compact(values.size() / 3);
  for (std::size_t i = 0; i < compact.size(); ++i)
    compact[i] = values[i / 3 * 9 + i % 3 * 4];
  return {3, std::move(compact)};
}
} // namespace wgmg::internal
