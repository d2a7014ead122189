#include <wgmg/postprocess/estimator.h>

#include "fe/material_values.h"
#include "fe/subcells/cell_quadrature.h"

namespace wgmg
{
using namespace internal;

namespace
{
/// For each hypercube, the axis across which it conducts far better than across the others, or -1.
std::vector<int> strong_axes(const WeakSpaceBase &space)
{
  constexpr double flat = 100; // the square of an aspect ratio
  const int dim = space.table().reference.dim;
  std::vector<int> axes(space.table().n_cells, -1);
  CoefficientValues coefficient(space);
  CellQuadrature(space.table(), space.element().matrix_degree)
      .run([&](const SubcellValues &values) {
        coefficient.reinit(values.cells, values.points);
        const Mat3 normals = cofactors(values.points.jacobian(0));
        Vec3 conductances = {0.0, 0.0, 0.0};
        for (int d = 0; d < dim; ++d)
          conductances[d] = dot(normals[d], dots(coefficient[0], normals[d]));
        for (int d = 0; d < dim; ++d)
          for (unsigned int l = 0; l < values.cells.n; ++l)
            if (conductances[d][l] >
                flat * std::max<double>(conductances[(d + 1) % 3][l], conductances[(d + 2) % 3][l]))
              axes[values.cells.cells[l]] = d;
      });
  return axes;
}
} // namespace

void mark_columns(const WeakSpaceBase &space, std::vector<bool> &marked)
{
  const CellTable &table = space.table();
  if (table.reference.is_simplex())
    return;
  const std::vector<int> axes = strong_axes(space);
  if (!table.communicator().any(
          std::any_of(axes.begin(), axes.end(), [](const int axis) { return axis >= 0; })))
    return;

  // A marked cell flags its two strong faces, unless finer cells lie behind them already.
  Array<double> flags(table.n_faces, 0.0);
  for (bool has_changed = true; table.communicator().any(std::exchange(has_changed, false));) {
    for (std::size_t k = 0; k < 2 * std::size_t(table.n_cells); ++k) {
      const Index cell = k < table.n_cells ? k : 2 * table.n_cells - 1 - k;
      for (int side = 2 * axes[cell]; side < 2 * axes[cell] + 2 && side >= 0; ++side)
        table.for_each_face(cell, side, [&](const Index face, const FaceLink link) {
          if (marked[cell] ? flags[face] == 0 && !link.is_subface() : flags[face] > 0) {
            marked[cell] = has_changed = true;
            flags[face] = 1;
          }
        });
    }
    table.free_faces.add_to_owners(flags.data());
    table.free_faces.update_ghosts(flags.data());
  }
}
} // namespace wgmg
