#include "mesh/periodic_closure.h"

#include "base/lists.h"
#include "base/positions.h"
#include "mesh/periodic_pairing.h"

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

namespace wgmg::internal
{
template <int dim>
std::vector<bool> coarser_than_partner(const dealii::Triangulation<dim, dim> &triangulation,
                                       const std::vector<PeriodicPair> &pairs,
                                       const Communicator &comm)
{
  // A face is too coarse if the other part has a vertex in the middle of one of its edges. For a
  // quadrilateral only the centre tells, since a neighbour's children put vertices on its edges.
  std::vector<Position> vertices;
  std::vector<Sought> middles;
  std::vector<std::size_t> cells;
  std::size_t n_cells = 0;
  const auto add = [&](const auto &face, const Position &shift) {
    std::vector<Position> x(face->n_vertices());
    for (unsigned int v = 0; v < x.size(); ++v)
      for (int d = 0; d < dim; ++d)
        x[v][d] = face->vertex(v)[d];
    vertices.insert(vertices.end(), x.begin(), x.end());
    for (std::size_t a = 0; a < (x.size() == 3 ? 3 : 1); ++a) {
      const Position &next = x[(a + 1) % x.size()];
      Position middle = scaled(shifted(x[a], next), 0.5);
      if (x.size() == 4)
        middle = shifted(scaled(middle, 0.5), shifted(x[2], x[3]), 0.25);
      double shortest = HUGE_VAL;
      for (std::size_t b = 1; b < x.size(); ++b)
        shortest = std::min(shortest, distance(x[a], x[(a + b) % x.size()]));
      middles.push_back({shifted(middle, shift), shortest});
    }
    cells.resize(middles.size(), n_cells);
  };
  for (const auto &cell : triangulation.active_cell_iterators())
    if (cell->is_locally_owned()) {
      for (const auto &face : cell->face_iterators())
        for (std::size_t p = 0; p < pairs.size() && face->at_boundary(); ++p)
          if (const bool is_image = contains(pairs[p].image_ids, face->boundary_id());
              is_image || contains(pairs[p].ids, face->boundary_id()))
            add(face, scaled(pairs[p].shift, is_image ? -1 : 1));
      ++n_cells;
    }
  const std::vector<Index> copies = find_copies(middles, comm.gather_everywhere(vertices));
  std::vector<bool> marked(n_cells);
  for (std::size_t i = 0; i < copies.size(); ++i)
    marked[cells[i]] = marked[cells[i]] || copies[i] != invalid_index;
  return marked;
}

template std::vector<bool> coarser_than_partner(const dealii::Triangulation<2, 2> &,
                                                const std::vector<PeriodicPair> &,
                                                const Communicator &);
template std::vector<bool> coarser_than_partner(const dealii::Triangulation<3, 3> &,
                                                const std::vector<PeriodicPair> &,
                                                const Communicator &);
} // namespace wgmg::internal
