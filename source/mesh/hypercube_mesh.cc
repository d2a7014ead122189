// Quadrilaterals and hexahedra on p4est.

#include "base/stopwatch.h"
#include "mesh/boundary_ids.h"
#include "mesh/cell_limit.h"
#include "mesh/curve_order.h"
#include "mesh/distributed_mesh.h"
#include "mesh/tree_orientation.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold.h>

namespace wgmg::internal
{
namespace
{
/// Unlike deal.II's SphericalManifold, this has no tolerance that small cells could fall below.
template <int dim>
class UnitCircle : public dealii::FlatManifold<dim>
{
public:
  std::unique_ptr<dealii::Manifold<dim>> clone() const override
  {
    return std::make_unique<UnitCircle>();
  }

  dealii::Point<dim> project_to_manifold(const dealii::ArrayView<const dealii::Point<dim>> &,
                                         const dealii::Point<dim> &point) const override
  {
    return point / point.norm();
  }
};

template <int dim>
std::vector<dealii::CellData<dim>> cells_along_curve(const CoarseMesh &mesh)
{
  constexpr std::size_t corners = 1U << dim;
  std::vector<Position> centres(mesh.n_cells());
  for (std::size_t c = 0; c < centres.size(); ++c)
    centres[c] = box_centre(mesh.vertices, &mesh.cells[c * corners], corners);

  std::vector<dealii::CellData<dim>> cells;
  cells.reserve(centres.size());
  for (const Index c : curve_order(centres)) {
    dealii::CellData<dim> &cell = cells.emplace_back();
    std::copy_n(&mesh.cells[c * corners], corners, cell.vertices.begin());
    cell.material_id = mesh.material_ids[c];
  }
  // In 3D this is not always possible, nor needed; the cells then stay as they are.
  dealii::GridTools::consistently_order_cells(cells);
  return cells;
}

template <int dim>
dealii::Point<dim> relative(const Position &position, const Position &origin)
{
  dealii::Point<dim> point;
  for (int d = 0; d < dim; ++d)
    point[d] = position[d] - origin[d];
  return point;
}

template <int dim>
class HypercubeMesh : public DistributedMesh<dim>
{
public:
  HypercubeMesh(const CoarseMesh &mesh, MPI_Comm comm) : DistributedMesh<dim>(comm), forest(comm)
  {
    // deal.II tests each cell's volume by a formula that cancels badly far from the origin, as in
    // map coordinates. So the mesh is built near the origin and then put in its place.
    std::vector<dealii::Point<dim>> points(mesh.vertices.size());
    for (std::size_t v = 0; v < points.size(); ++v)
      points[v] = relative<dim>(mesh.vertices[v], mesh.vertices[0]);
    const std::vector<dealii::CellData<dim>> cells = cells_along_curve<dim>(mesh);

    const Stopwatch watch;
    forest.create_triangulation(points, cells, {});
    if constexpr (dim == 3)
      set_tree_orientations(*forest.get_p4est()->connectivity);
    for (const auto &cell : forest.cell_iterators())
      for (const unsigned int v : cell->vertex_indices())
        cell->vertex(v) = relative<dim>(mesh.vertices[cell->vertex_index(v)], {});
    describe_boundary(mesh);
    for (unsigned int i = 0; i < mesh.refinements; ++i)
      split(std::vector<bool>(forest.n_locally_owned_active_cells(), true));
    this->triangulation_seconds = watch.seconds();
  }

  const dealii::Triangulation<dim> &triangulation() const override { return forest; }
  Ancestry ancestry() const override { return ancestry_of<dim>(forest); }
  GlobalIndex n_cells() const override { return forest.n_global_active_cells(); }
  std::size_t n_own_cells() const override { return forest.n_locally_owned_active_cells(); }
  void refine_uniformly() override { split(std::vector<bool>(n_own_cells(), true)); }

  void refine(const std::vector<bool> &marked) override
  {
    const GlobalIndex n_marked =
        this->communicator.total(std::count(marked.begin(), marked.end(), true));
    check_cell_count(double(n_cells() + n_marked * ((1 << dim) - 1)), this->communicator.size());
    split(marked);
  }

private:
  void describe_boundary(const CoarseMesh &mesh)
  {
    constexpr dealii::types::manifold_id circle = 1;
    if (mesh.round)
      forest.set_manifold(circle, UnitCircle<dim>());
    const BoundaryIds<1U << (dim - 1)> boundary_id(mesh);
    for (const auto &face : forest.active_face_iterators())
      if (face->at_boundary()) {
        std::array<Index, 1U << (dim - 1)> vertices{};
        for (unsigned int v = 0; v < vertices.size(); ++v)
          vertices[v] = face->vertex_index(v);
        face->set_boundary_id(boundary_id(vertices));
        if (mesh.round)
          face->set_manifold_id(circle);
      }
  }

  void split(const std::vector<bool> &marked)
  {
    constexpr int finest_level = dim == 2 ? P4EST_QMAXLEVEL : P8EST_QMAXLEVEL;
    auto flag = marked.begin();
    for (const auto &cell : forest.active_cell_iterators())
      if (cell->is_locally_owned() && *flag++ && cell->level() < finest_level &&
          cell->diameter() > finest_resolution * cell->vertex(0).norm())
        cell->set_refine_flag();
    const Stopwatch watch;
    forest.execute_coarsening_and_refinement();
    this->triangulation_seconds = watch.seconds();
  }

  dealii::parallel::distributed::Triangulation<dim> forest;
};
} // namespace

template <int dim>
std::unique_ptr<DistributedMesh<dim>> distribute_hypercubes(const CoarseMesh &mesh, MPI_Comm comm)
{
  return std::make_unique<HypercubeMesh<dim>>(mesh, comm);
}

template std::unique_ptr<DistributedMesh<2>> distribute_hypercubes(const CoarseMesh &, MPI_Comm);
template std::unique_ptr<DistributedMesh<3>> distribute_hypercubes(const CoarseMesh &, MPI_Comm);
} // namespace wgmg::internal
