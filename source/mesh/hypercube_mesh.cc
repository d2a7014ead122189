// Quadrilaterals and hexahedra on p4est, and the ancestry of any mesh that deal.II refines.

#include "base/stopwatch.h"
#include "mesh/boundary_ids.h"
#include "mesh/cell_limit.h"
#include "mesh/curve_order.h"
#include "mesh/distributed_mesh.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold.h>

#include <numeric>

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
      if (cell->is_locally_owned() && *flag++ && cell->level() < finest_level)
        cell->set_refine_flag();
    const Stopwatch watch;
    forest.execute_coarsening_and_refinement();
    this->triangulation_seconds = watch.seconds();
  }

  dealii::parallel::distributed::Triangulation<dim> forest;
};

/// Collects the vertices at the centres of refined edges, faces and cells.
class Centres
{
public:
  explicit Centres(const std::size_t n_vertices) : first(n_vertices), count(n_vertices, 0) {}

  template <typename Iterator>
  void add(const Iterator &object)
  {
    constexpr int dim = Iterator::AccessorType::structure_dimension;
    if (!object->has_children())
      return;
    if constexpr (dim > 1) {
      for (const unsigned int l : object->line_indices())
        add(object->line(l));
      if (!object->reference_cell().is_hyper_cube() || object->n_children() != 1U << dim)
        return;
    }
    // The last corner of the first child.
    const Index centre = object->child(0)->vertex_index((1U << dim) - 1);
    if (count[centre] > 0)
      return;
    first[centre] = Index(corners.size());
    count[centre] = 1U << dim;
    for (unsigned int v = 0; v < 1U << dim; ++v)
      corners.push_back(object->vertex_index(v));
  }

  void write_parents(Ancestry &ancestry) const
  {
    ancestry.start.assign(count.size() + 1, 0);
    std::partial_sum(count.begin(), count.end(), ancestry.start.begin() + 1);
    ancestry.parents.resize(corners.size());
    for (std::size_t v = 0; v < count.size(); ++v)
      std::copy_n(corners.begin() + first[v], count[v],
                  ancestry.parents.begin() + ancestry.start[v]);
  }

private:
  std::vector<Index> first, count, corners;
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

namespace wgmg
{
template <int dim>
Ancestry ancestry_of(const dealii::Triangulation<dim, dim> &triangulation)
{
  Ancestry ancestry;
  ancestry.positions.resize(triangulation.n_vertices());
  for (Index v = 0; v < triangulation.n_vertices(); ++v)
    for (int d = 0; d < dim; ++d)
      ancestry.positions[v][d] = triangulation.get_vertices()[v][d];

  internal::Centres centres(triangulation.n_vertices());
  for (const auto &cell : triangulation.cell_iterators()) {
    centres.add(cell);
    if (dim == 3 && cell->has_children())
      for (const auto &face : cell->face_iterators()) {
        centres.add(face);
        // Anisotropic refinement can quarter a face by halving it twice.
        if (face->has_children() && face->n_children() == 2)
          centres.add(face->child(0));
      }
  }
  centres.write_parents(ancestry);
  return ancestry;
}

template Ancestry ancestry_of<2>(const dealii::Triangulation<2, 2> &);
template Ancestry ancestry_of<3>(const dealii::Triangulation<3, 3> &);
} // namespace wgmg
