// Quadrilaterals and hexahedra: on p4est, or fully distributed if they are many and never refined
// locally.

#include <wgmg/base/errors.h>

#include "base/stopwatch.h"
#include "mesh/boundary_ids.h"
#include "mesh/cell_limit.h"
#include "mesh/curve_order.h"
#include "mesh/distributed_mesh.h"
#include "mesh/hypercube/tree_orientation.h"
#include "mesh/stretch_triangulation.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_tools.h>

#include <numeric>
#include <optional>

namespace wgmg::internal
{
namespace
{
/// The cells that `order` lists, with the vertex numbers of the mesh.
template <int dim>
std::vector<dealii::CellData<dim>> cell_data(const CoarseMesh &mesh,
                                             const std::vector<Index> &order)
{
  std::vector<dealii::CellData<dim>> cells(order.size());
  for (std::size_t k = 0; k < order.size(); ++k) {
    std::copy_n(&mesh.cells[std::size_t(order[k]) << dim], 1U << dim, cells[k].vertices.begin());
    cells[k].material_id = mesh.material_ids[order[k]];
  }
  return cells;
}

std::vector<Index> order_along_curve(const CoarseMesh &mesh)
{
  const std::size_t corners = mesh.vertices_per_cell();
  std::vector<Position> centres(mesh.n_cells());
  for (std::size_t c = 0; c < centres.size(); ++c)
    centres[c] = box_centre(mesh.vertices, &mesh.cells[c * corners], corners);
  return curve_order(centres);
}

/// Some vertices of a coarse mesh, as a Triangulation takes them.
template <int dim>
struct ChosenVertices
{
  Position position(const Index v) const { return mesh.vertices[numbers[v]]; }

  /// deal.II tests each cell's volume by a formula that cancels badly far from the origin, as in
  /// map coordinates. So the mesh is built from these points near the origin, and finish() moves
  /// it.
  std::vector<dealii::Point<dim>> near_origin() const
  {
    std::vector<dealii::Point<dim>> points(numbers.size());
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

    const BoundaryIds<1U << (dim - 1)> boundary_id(mesh);
    for (const auto &face : triangulation.active_face_iterators())
      if (face->at_boundary()) {
        std::array<Index, 1U << (dim - 1)> vertices{};
        for (unsigned int v = 0; v < vertices.size(); ++v)
          vertices[v] = numbers[face->vertex_index(v)];
        face->set_boundary_id(boundary_id(vertices));
      }
  }

  const CoarseMesh &mesh;
  std::vector<Index> numbers; ///< in `mesh`
};

template <int dim>
class Forest : public DistributedMesh<dim>
{
public:
  Forest(const CoarseMesh &mesh, MPI_Comm comm) : DistributedMesh<dim>(comm), forest(comm)
  {
    ChosenVertices<dim> vertices{mesh, std::vector<Index>(mesh.vertices.size())};
    std::iota(vertices.numbers.begin(), vertices.numbers.end(), 0);
    std::vector<dealii::CellData<dim>> cells = cell_data<dim>(mesh, order_along_curve(mesh));
    // In 3D this is not always possible, nor needed; the cells then stay as they are.
    dealii::GridTools::consistently_order_cells(cells);

    const Stopwatch watch;
    forest.create_triangulation(vertices.near_origin(), cells, {});
    if constexpr (dim == 3)
      set_tree_orientations(*forest.get_p4est()->connectivity);
    vertices.finish(forest);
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

/// Each rank hands deal.II only its stretch of the curve, and the cells that touch it.
template <int dim>
class Stretches : public DistributedMesh<dim>
{
public:
  Stretches(const CoarseMesh &mesh, MPI_Comm comm) : DistributedMesh<dim>(comm)
  {
    const std::vector<GlobalIndex> starts =
        equal_stretches(mesh.n_cells(), this->communicator.size());
    std::vector<dealii::types::coarse_cell_id> numbers;
    std::vector<dealii::CellData<dim>> cells = select_cells(mesh, starts, numbers);

    ChosenVertices<dim> vertices{mesh, {}};
    std::vector<Index> local(mesh.vertices.size(), invalid_index);
    for (dealii::CellData<dim> &cell : cells)
      for (auto &vertex : cell.vertices) {
        if (local[vertex] == invalid_index) {
          local[vertex] = Index(vertices.numbers.size());
          vertices.numbers.push_back(vertex);
        }
        vertex = local[vertex];
      }

    const Stopwatch watch;
    built.emplace(vertices.near_origin(), cells, std::move(numbers), starts, comm);
    vertices.finish(*built);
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
  std::vector<dealii::CellData<dim>>
  select_cells(const CoarseMesh &mesh, const std::vector<GlobalIndex> &starts,
               std::vector<dealii::types::coarse_cell_id> &numbers) const
  {
    const std::vector<Index> order = order_along_curve(mesh);
    const auto corners = [&](const std::size_t k) {
      return &mesh.cells[std::size_t(order[k]) << dim];
    };
    const int rank = this->communicator.rank();
    std::vector<bool> is_own(mesh.vertices.size());
    for (std::size_t k = starts[rank]; k < starts[rank + 1]; ++k)
      std::for_each_n(corners(k), 1U << dim, [&](const Index v) { is_own[v] = true; });
    std::vector<Index> chosen;
    for (std::size_t k = 0; k < order.size(); ++k)
      if (std::any_of(corners(k), corners(k) + (1U << dim),
                      [&](const Index v) { return is_own[v]; })) {
        numbers.push_back(k);
        chosen.push_back(order[k]);
      }
    if (dim == 3)
      return cell_data<dim>(mesh, chosen);

    // Quadrilaterals must agree on the direction of each edge, and so must the ranks.
    std::vector<dealii::CellData<dim>> all = cell_data<dim>(mesh, order), cells;
    dealii::GridTools::consistently_order_cells(all);
    cells.reserve(numbers.size());
    for (const auto k : numbers)
      cells.push_back(std::move(all[k]));
    return cells;
  }

  std::optional<StretchTriangulation<dim>> built;
};
} // namespace

template <int dim>
std::unique_ptr<DistributedMesh<dim>> distribute_hypercubes(const CoarseMesh &mesh, MPI_Comm comm,
                                                            const Refinements refinements)
{
  // p4est balances few coarse cells better, as it also parts their children.
  const std::size_t many = 4096 + 64 * Communicator(comm).size();
  if (refinements == Refinements::uniform_only && mesh.n_cells() >= many)
    return std::make_unique<Stretches<dim>>(mesh, comm);
  return std::make_unique<Forest<dim>>(mesh, comm);
}

template std::unique_ptr<DistributedMesh<2>> distribute_hypercubes(const CoarseMesh &, MPI_Comm,
                                                                   Refinements);
template std::unique_ptr<DistributedMesh<3>> distribute_hypercubes(const CoarseMesh &, MPI_Comm,
                                                                   Refinements);
} // namespace wgmg::internal
