#include <wgmg/base/errors.h>
#include <wgmg/fe/weak_space.h>

#include "fe/cell_geometry.h"
#include "fe/element.h"
#include "fe/problem_parts.h"

namespace wgmg
{
using namespace internal;

WeakSpaceBase::WeakSpaceBase(Problem problem, const Discretization &discretization,
                             const CellKind kind, const int dim)
    : data(std::move(problem)),
      reference_element(std::make_shared<Element>(
          ReferenceCell{discretization.is_polynomial() ? CellKind::simplex : kind, dim},
          discretization))
{
  check_components(data, dim);
}

WeakSpaceBase::WeakSpaceBase(const WeakSpaceBase &other, Problem problem)
    : data(std::move(problem)), reference_element(other.reference_element),
      cell_table(other.cell_table), global_cells(other.global_cells),
      cells_before(other.cells_before), global_faces(other.global_faces),
      is_true_to_curves(other.is_true_to_curves)
{
  check_components(data, table().reference.dim);
  bool fits = data.regions.size() == other.data.regions.size() &&
              data.boundary_parts.size() == other.data.boundary_parts.size() &&
              data.contacts.size() == other.data.contacts.size();
  for (unsigned int part = 0; fits && part <= data.boundary_parts.size(); ++part)
    fits = (condition_of(data, part).type == BoundaryType::dirichlet) ==
           (condition_of(other.data, part).type == BoundaryType::dirichlet);
  if (!fits)
    throw InputError("a space that shares the cells of another needs its regions, boundary parts, "
                     "Dirichlet faces and contacts.");
}

WeakSpaceBase::~WeakSpaceBase() = default;

void WeakSpaceBase::set_table(CellTable &&table, const bool follows_curves)
{
  is_true_to_curves = follows_curves;
  const Communicator &comm = table.communicator();
  global_cells = comm.total(table.n_cells);
  cells_before = comm.offsets(table.n_cells)[comm.rank()];
  global_faces = comm.total(table.n_faces - table.free_faces.n_ghosts());
  cell_table = std::make_shared<CellTable>(std::move(table));
}

GlobalIndex WeakSpaceBase::n_face_unknowns() const
{
  return global_faces * element().face_size;
}

GlobalIndex WeakSpaceBase::n_cell_unknowns() const
{
  return global_cells * element().interior_size;
}

bool WeakSpaceBase::is_consistent() const
{
  constexpr double slight_warp = 1e-3; // it spoils a linear solution by about its square
  if (table().polytopes)
    return table().polytopes->warp < slight_warp;
  const ReferenceCell &cell = element().cell;
  if (cell.is_simplex() || cell.dim == 2 || element().degree > 0)
    return true;
  // The constants are missing as far as the normal of a face, times its area element, varies.
  bool distorted = false;
  CellGeometry geometry(table());
  for (Index first = 0; first < table().n_cells && !distorted; first += lanes) {
    geometry.reinit(consecutive_cells(first, table().n_cells));
    for (unsigned int side = 0; side < 6 && !geometry.is_affine(); ++side) {
      const auto normal = [&](const unsigned int corner) {
        return cofactors(geometry.jacobian(cell.vertex(cell.face_vertex(side, corner))))[side / 2];
      };
      for (unsigned int corner = 1; corner < 4; ++corner) {
        const Vec3 change = subtract(normal(corner), normal(0));
        distorted = distorted || any_of(dot(change, change) > 1e-4 * dot(normal(0), normal(0)));
      }
    }
  }
  return !table().communicator().any(distorted);
}
} // namespace wgmg
