#include "mesh/periodic_closure.h"

#include "mesh/point_tree.h"
#include "mesh/sides.h"

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

namespace wgmg::internal
{
namespace
{
/// Calls `visit(number of the cell, corners of the face)` for the owned faces with these ids.
template <int dim, typename Visit>
void for_each_face(const dealii::Triangulation<dim> &triangulation,
                   const std::vector<unsigned int> &ids, const Visit &visit)
{
  std::size_t number = 0;
  for (const auto &cell : triangulation.active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    for (const auto &face : cell->face_iterators())
      if (face->at_boundary() && contains(ids, face->boundary_id())) {
        std::vector<Position> corners(face->n_vertices());
        for (unsigned int v = 0; v < corners.size(); ++v)
          for (int d = 0; d < dim; ++d)
            corners[v][d] = face->vertex(v)[d];
        visit(number, corners);
      }
    ++number;
  }
}
} // namespace

template <int dim>
std::vector<bool> coarser_than_partner(const dealii::Triangulation<dim, dim> &triangulation,
                                       const std::vector<PeriodicPair> &pairs,
                                       const Communicator &comm)
{
  std::vector<bool> marked;
  for (const auto &cell : triangulation.active_cell_iterators())
    if (cell->is_locally_owned())
      marked.push_back(false);
  for (const PeriodicPair &pair : pairs)
    for (const bool forward : {true, false}) {
      // A face is too coarse if the other part has a vertex at its centre or on one of its edges.
      std::vector<Position> vertices;
      for_each_face(triangulation, forward ? pair.image_ids : pair.ids,
                    [&](std::size_t, const std::vector<Position> &corners) {
                      vertices.insert(vertices.end(), corners.begin(), corners.end());
                    });
      const PointTree tree = make_tree(comm.gather_everywhere(vertices));
      for_each_face(
          triangulation, forward ? pair.ids : pair.image_ids,
          [&](const std::size_t cell, const std::vector<Position> &corners) {
            const std::size_t n = corners.size();
            for (std::size_t a = 0; a < (n == 4 ? 1 : n); ++a)
              for (std::size_t b = a + 1; b < n; ++b) {
                Position middle = scaled(shifted(corners[a], corners[b]), 0.5);
                if (n == 4) // A neighbour's children put vertices on the edges of a quadrilateral.
                  middle = scaled(
                      shifted(shifted(corners[0], corners[1]), shifted(corners[2], corners[3])),
                      0.25);
                if (find_near(tree, shifted(middle, pair.shift, forward ? 1 : -1),
                              1e-5 * distance(corners[a], corners[b])) != invalid_index)
                  marked[cell] = true;
              }
          });
    }
  return marked;
}

template std::vector<bool> coarser_than_partner(const dealii::Triangulation<2, 2> &,
                                                const std::vector<PeriodicPair> &,
                                                const Communicator &);
template std::vector<bool> coarser_than_partner(const dealii::Triangulation<3, 3> &,
                                                const std::vector<PeriodicPair> &,
                                                const Communicator &);
} // namespace wgmg::internal
