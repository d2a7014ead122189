#include "mesh/simplex/part_triangulation.h"

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/grid/tria_iterator.h>

#include <algorithm>

namespace wgmg::internal
{
namespace
{
using CellNumber = dealii::types::coarse_cell_id;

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

template <int dim>
void create_cells(Part<dim> &part, const std::vector<Origin<dim>> &origins,
                  dealii::Triangulation<dim> &triangulation)
{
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
  part.cells = std::vector<Simplex<dim>>();
  part.numbers = std::vector<GlobalIndex>();

  triangulation.dealii::template Triangulation<dim>::create_triangulation(points, cells, {});
  for (const BoundaryFace &named : faces) {
    const dealii::CellAccessor<dim> cell(&triangulation, 0, int(named.cell));
    if (cell.at_boundary(named.face))
      cell.face(named.face)->set_boundary_id(named.id);
  }
}

/// A fully distributed triangulation that is built straight from the cells. The usual way, through
/// a TriangulationDescription, copies and sorts over a hundred bytes for each of them.
template <int dim>
class PartTriangulation : public dealii::parallel::fullydistributed::Triangulation<dim>
{
public:
  PartTriangulation(Part<dim> &part, const std::vector<Origin<dim>> &origins,
                    const std::vector<GlobalIndex> &starts, MPI_Comm comm)
      : dealii::parallel::fullydistributed::Triangulation<dim>(comm),
        numbers(part.numbers.begin(), part.numbers.end())
  {
    create_cells(part, origins, *this);
    for (const auto &cell : this->cell_iterators()) {
      const auto after = std::upper_bound(starts.begin(), starts.end(), numbers[cell->index()]);
      cell->set_subdomain_id(after == starts.end() ? dealii::numbers::artificial_subdomain_id
                                                   : after - starts.begin() - 1);
      cell->set_level_subdomain_id(dealii::numbers::artificial_subdomain_id);
    }
    // NOLINTNEXTLINE(bugprone-parent-virtual-call): the next line does what the override adds.
    dealii::parallel::TriangulationBase<dim>::update_number_cache();
    this->number_cache.number_of_global_coarse_cells = starts.back();
  }

private:
  unsigned int coarse_cell_id_to_coarse_cell_index(const CellNumber number) const override
  {
    const auto found = std::lower_bound(numbers.begin(), numbers.end(), number);
    return found != numbers.end() && *found == number ? found - numbers.begin()
                                                      : dealii::numbers::invalid_unsigned_int;
  }

  CellNumber coarse_cell_index_to_coarse_cell_id(const unsigned int index) const override
  {
    return numbers[index];
  }

  std::vector<CellNumber> numbers; ///< ascending
};
} // namespace

template <int dim>
std::shared_ptr<const dealii::Triangulation<dim, dim>>
make_triangulation(Part<dim> &part, const std::vector<Origin<dim>> &origins,
                   const std::vector<GlobalIndex> &starts, MPI_Comm comm)
{
  if (part.cells.empty())
    add_placeholder(part);
  return std::make_shared<PartTriangulation<dim>>(part, origins, starts, comm);
}

template std::shared_ptr<const dealii::Triangulation<2, 2>>
make_triangulation(Part<2> &, const std::vector<Origin<2>> &, const std::vector<GlobalIndex> &,
                   MPI_Comm);
template std::shared_ptr<const dealii::Triangulation<3, 3>>
make_triangulation(Part<3> &, const std::vector<Origin<3>> &, const std::vector<GlobalIndex> &,
                   MPI_Comm);
} // namespace wgmg::internal
