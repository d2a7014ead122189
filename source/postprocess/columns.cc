#include <wgmg/postprocess/estimator.h>

#include "fe/material_values.h"
#include "fe/subcells/cell_quadrature.h"

#include <numeric>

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
void close_columns(const CellTable &table, const std::vector<int> &axes, std::vector<bool> &marked)
{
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
} // namespace

std::vector<bool> mark_columns(const WeakSpaceBase &space, const Estimate &estimate,
                               const double fraction)
{
  const CellTable &table = space.table();
  const Communicator &comm = table.communicator();
  // In 2D a factorization is cheap at any size, and costs less than the columns' cells would.
  const bool has_hexahedra =
      table.reference.dim == 3 && !table.polytopes && !table.reference.is_simplex();
  const std::vector<int> axes = has_hexahedra ? strong_axes(space) : std::vector<int>();
  if (!comm.any(std::any_of(axes.begin(), axes.end(), [](const int axis) { return axis >= 0; })))
    return mark_bulk(space, estimate, fraction);

  // The columns count toward the bulk, so fewer cells may be enough to start them.
  const double total =
      comm.sum(std::accumulate(estimate.squares.begin(), estimate.squares.end(), 0.0));
  std::vector<bool> marked;
  for (const double share : {1 / 16.0, 1 / 8.0, 0.25, 0.35, 0.5, 0.7, 1.0}) {
    marked = mark_bulk(space, estimate, share * fraction);
    close_columns(table, axes, marked);
    if (comm.sum(std::inner_product(marked.begin(), marked.end(), estimate.squares.begin(), 0.0)) >=
        fraction * total)
      break;
  }
  return marked;
}
} // namespace wgmg
