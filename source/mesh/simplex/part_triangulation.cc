#include "mesh/simplex/part_triangulation.h"

#include "mesh/partitioned_triangulation.h"

namespace wgmg::internal
{
namespace
{
struct BoundaryFace
{
  Index cell;
  unsigned int face, id;
};

/// The faces, in deal.II's numbering, that lie on a coarse face whose boundary id is not 0.
template <int dim>
std::vector<BoundaryFace> named_faces(const Part<dim> &part,
                                      const std::vector<Origin<dim>> &origins)
{
  std::vector<BoundaryFace> faces;
  for (Index c = 0; c < part.cells.size(); ++c) {
    const Simplex<dim> &cell = part.cells[c];
    for (int opposite = 0; opposite <= dim; ++opposite) {
      unsigned int support = 0;
      for (int v = 0; v <= dim; ++v)
        support |= v == opposite ? 0 : cell.support[v];
      if (support == (2U << dim) - 1)
        continue;
      const unsigned int face = dim == 2 ? (opposite + 1) % 3 : 3 - opposite;
      for (int f = 0; f <= dim; ++f)
        if ((support >> f & 1) == 0 && origins[cell.origin].boundary_ids[f] != 0)
          faces.push_back({c, face, origins[cell.origin].boundary_ids[f]});
    }
  }
  return faces;
}

/// deal.II cannot hold an empty mesh, so a rank without cells gets an artificial one.
template <int dim>
void add_placeholder(Part<dim> &part)
{
  Simplex<dim> &cell = part.cells.emplace_back();
  part.numbers = {dealii::numbers::invalid_coarse_cell_id};
  part.n_vertices = dim + 1;
  part.ancestry = {std::vector<Position>(dim + 1), std::vector<Index>(dim + 2, 0), {}};
  for (int d = 0; d < dim; ++d) {
    cell.vertices[d + 1] = d + 1;
    part.ancestry.positions[d + 1][d] = 1;
  }
}

} // namespace

template <int dim>
std::shared_ptr<const dealii::Triangulation<dim, dim>>
make_triangulation(Part<dim> &part, const std::vector<Origin<dim>> &origins,
                   const std::vector<GlobalIndex> &starts, MPI_Comm comm)
{
  if (part.cells.empty())
    add_placeholder(part);
  const std::vector<BoundaryFace> faces = named_faces(part, origins);
  std::vector<dealii::Point<dim>> points(part.n_vertices);
  for (Index v = 0; v < part.n_vertices; ++v)
    for (int d = 0; d < dim; ++d)
      points[v][d] = part.ancestry.positions[v][d];
  std::vector<dealii::CellData<dim>> cells(part.cells.size(), dealii::CellData<dim>(dim + 1));
  for (std::size_t c = 0; c < cells.size(); ++c) {
    std::copy_n(part.cells[c].vertices.begin(), dim + 1, cells[c].vertices.begin());
    cells[c].material_id = origins[part.cells[c].origin].material_id;
  }
  std::vector<dealii::types::coarse_cell_id> numbers(part.numbers.begin(), part.numbers.end());
  part.cells = std::vector<Simplex<dim>>();
  part.numbers = std::vector<GlobalIndex>();

  auto triangulation = std::make_shared<PartitionedTriangulation<dim>>(
      points, cells, std::move(numbers), starts, comm);
  for (const BoundaryFace &named : faces) {
    const dealii::CellAccessor<dim> cell(triangulation.get(), 0, int(named.cell));
    if (cell.at_boundary(named.face))
      cell.face(named.face)->set_boundary_id(named.id);
  }
  return triangulation;
}

template std::shared_ptr<const dealii::Triangulation<2, 2>>
make_triangulation(Part<2> &, const std::vector<Origin<2>> &, const std::vector<GlobalIndex> &,
                   MPI_Comm);
template std::shared_ptr<const dealii::Triangulation<3, 3>>
make_triangulation(Part<3> &, const std::vector<Origin<3>> &, const std::vector<GlobalIndex> &,
                   MPI_Comm);
} // namespace wgmg::internal
