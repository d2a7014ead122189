// Quadrilaterals and hexahedra: on p4est, or fully distributed if they are many and never refined
// locally.

#include <wgmg/base/errors.h>

#include "base/stopwatch.h"
#include "mesh/cell_limit.h"
#include "mesh/curve_order.h"
#include "mesh/distributed_mesh.h"
#include "mesh/hypercube/tree_orientation.h"
#include "mesh/partitioned_triangulation.h"
#include "mesh/topology.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_tools.h>

#include <optional>

namespace wgmg::internal
{
namespace
{
/// The cells along the curve, in the form that deal.II takes.
template <int dim>
class OrderedCells
{
public:
  /// With `orients`, neighbours agree on the direction of each edge. In 3D this is not always
  /// possible, nor needed; the cells then stay as they are.
  OrderedCells(const CoarseMesh &mesh, const bool orients)
      : mesh(mesh), topology(topology_of(mesh)), sides(mesh),
        order(curve_order(mesh.vertices, mesh.n_cells(), [&](Index c) { return sides.corners(c); }))
  {
    for (const Index c : order)
      corners.insert(corners.end(), sides.corners(c).begin(), sides.corners(c).end());
    if (!orients)
      return;
    std::vector<dealii::CellData<dim>> all = cells();
    dealii::GridTools::consistently_order_cells(all);
    for (std::size_t k = 0; k < all.size(); ++k)
      std::copy_n(all[k].vertices.begin(), 1U << dim, &corners[k << dim]);
  }

  /// Keeps the cells from `begin` up to `end` and those that touch them, and returns their places.
  std::vector<dealii::types::coarse_cell_id> select(const GlobalIndex begin, const GlobalIndex end)
  {
    std::vector<bool> is_own(mesh.vertices.size());
    for (std::size_t k = begin << dim; k < end << dim; ++k)
      is_own[corners[k]] = true;
    std::vector<dealii::types::coarse_cell_id> places;
    for (std::size_t k = 0; k < order.size(); ++k)
      if (const Index *own = &corners[k << dim];
          std::any_of(own, own + (1U << dim), [&](const Index v) { return is_own[v]; })) {
        for (unsigned int v = 0; v < 1U << dim; ++v)
          corners[(places.size() << dim) + v] = own[v];
        order[places.size()] = order[k];
        places.push_back(k);
      }
    order.resize(places.size());
    corners.resize(places.size() << dim);
    vertices = renumber_by_first_use(corners, mesh.vertices.size());
    return places;
  }

  std::vector<dealii::CellData<dim>> cells() const
  {
    std::vector<dealii::CellData<dim>> data(order.size());
    for (std::size_t k = 0; k < order.size(); ++k) {
      std::copy_n(&corners[k << dim], 1U << dim, data[k].vertices.begin());
      data[k].material_id = mesh.material_ids[order[k]];
    }
    return data;
  }

  /// deal.II tests each cell's volume by a formula that cancels badly far from the origin, as in
  /// map coordinates. So the mesh is built from these points near the origin, and finish() moves
  /// it.
  std::vector<dealii::Point<dim>> near_origin() const
  {
    std::vector<dealii::Point<dim>> points(vertices.empty() ? mesh.vertices.size()
                                                            : vertices.size());
    for (Index v = 0; v < points.size(); ++v)
      for (int d = 0; d < dim; ++d)
        points[v][d] = position(v)[d] - position(0)[d];
    return points;
  }

  /// Also describes the boundary.
  void finish(dealii::Triangulation<dim> &triangulation) const
  {
    for (const auto &cell : triangulation.cell_iterators())
      for (unsigned int v = 0; v < 1U << dim && position(0) != Position{}; ++v)
        for (int d = 0; d < dim; ++d)
          cell->vertex(v)[d] = position(cell->vertex_index(v))[d];

    std::vector<Index> places(mesh.n_cells(), invalid_index);
    for (Index k = 0; k < order.size(); ++k)
      places[order[k]] = k;
    for (const auto &[side, id] : topology.boundary)
      if (const Index place = places[sides.cell(side)]; place != invalid_index)
        for (const auto &face :
             dealii::CellAccessor<dim>(&triangulation, 0, place).face_iterators())
          if (const SideVertices own = sides.vertices(side); // two opposite corners tell the face
              contains(own, number(face->vertex_index(0))) &&
              contains(own, number(face->vertex_index(own.size() - 1))))
            face->set_boundary_id(id);
  }

private:
  Index number(const Index v) const { return vertices.empty() ? v : vertices[v]; }
  const Position &position(const Index v) const { return mesh.vertices[number(v)]; }

  const CoarseMesh &mesh;
  const Topology &topology;
  const Sides sides;
  std::vector<Index> order, corners;
  std::vector<Index> vertices; ///< after select(), the number in the mesh of each one
};

template <int dim>
class Forest : public DistributedMesh<dim>
{
public:
  Forest(const CoarseMesh &mesh, MPI_Comm comm) : DistributedMesh<dim>(comm), forest(comm)
  {
    const OrderedCells<dim> ordered(mesh, true);
    const Stopwatch watch;
    forest.create_triangulation(ordered.near_origin(), ordered.cells(), {});
    if constexpr (dim == 3)
      set_tree_orientations(*forest.get_p4est()->connectivity);
    ordered.finish(forest);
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
  /// From 9.5 on, deal.II leaves the old directions of the edges in a face that it uses again after
  /// coarsening, which p4est does beyond the ghosts. The children then get wrong vertices.
  void check_orientation() const
  {
    if (dim < 3 || !DEAL_II_VERSION_GTE(9, 5, 0) || this->communicator.size() == 1)
      return;
    for (const auto &cell : forest.cell_iterators_on_level(0))
      for (const unsigned int l : cell->line_indices())
        if (cell->line(l)->vertex_index(0) !=
            cell->vertex_index(dealii::GeometryInfo<dim>::line_to_cell_vertices(l, 0)))
          throw InputError("these hexahedra cannot be oriented consistently, and this version of "
                           "deal.II would refine them wrongly on several ranks.\nRun on one rank, "
                           "or set Mesh/Cells = simplices.");
  }

  void split(const std::vector<bool> &marked)
  {
    if (forest.n_global_levels() == 1)
      check_orientation();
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

/// Each rank hands deal.II only its range of the cells along the curve, and the cells that touch
/// it.
template <int dim>
class PartitionedHypercubes : public DistributedMesh<dim>
{
public:
  PartitionedHypercubes(const CoarseMesh &mesh, MPI_Comm comm) : DistributedMesh<dim>(comm)
  {
    const std::vector<GlobalIndex> starts = equal_ranges(mesh.n_cells(), this->communicator.size());
    OrderedCells<dim> ordered(mesh, dim == 2); // as a whole, so that the ranks agree
    const int rank = this->communicator.rank();
    const auto numbers = ordered.select(starts[rank], starts[rank + 1]);

    const Stopwatch watch;
    built.emplace(ordered.near_origin(), ordered.cells(), numbers, starts, comm);
    ordered.finish(*built);
    for (unsigned int i = 0; i < mesh.refinements; ++i)
      built->split_all();
    this->triangulation_seconds = watch.seconds();
  }

  const dealii::Triangulation<dim> &triangulation() const override { return *built; }
  Ancestry ancestry() const override { return ancestry_of<dim>(*built); }
  GlobalIndex n_cells() const override { return built->n_global_active_cells(); }
  std::size_t n_own_cells() const override { return built->n_locally_owned_active_cells(); }

  void refine_uniformly() override
  {
    const Stopwatch watch;
    built->split_all();
    this->triangulation_seconds = watch.seconds();
  }

  void refine(const std::vector<bool> & /*marked*/) override
  {
    throw std::logic_error("this Domain was made for Refinements::uniform_only.");
  }

private:
  std::optional<PartitionedTriangulation<dim>> built;
};
} // namespace

template <int dim>
std::unique_ptr<DistributedMesh<dim>> distribute_hypercubes(const CoarseMesh &mesh, MPI_Comm comm,
                                                            const Refinements refinements)
{
  // p4est balances few coarse cells better, as it also parts their children.
  const std::size_t many = 4096 + 64 * Communicator(comm).size();
  if (refinements == Refinements::uniform_only && mesh.n_cells() >= many)
    return std::make_unique<PartitionedHypercubes<dim>>(mesh, comm);
  return std::make_unique<Forest<dim>>(mesh, comm);
}

template std::unique_ptr<DistributedMesh<2>> distribute_hypercubes(const CoarseMesh &, MPI_Comm,
                                                                   Refinements);
template std::unique_ptr<DistributedMesh<3>> distribute_hypercubes(const CoarseMesh &, MPI_Comm,
                                                                   Refinements);
} // namespace wgmg::internal
