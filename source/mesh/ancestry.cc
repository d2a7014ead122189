// The ancestry of any mesh that deal.II refines.

#include <wgmg/mesh/domain.h>

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <numeric>

namespace wgmg
{
namespace
{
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
    if (dim == 1 ||
        (object->reference_cell().is_hyper_cube() && object->n_children() == 1U << dim)) {
      // The last corner of the first child.
      const Index centre = object->child(0)->vertex_index((1U << dim) - 1);
      if (count[centre] > 0)
        return;
      first[centre] = Index(corners.size());
      count[centre] = 1U << dim;
      for (unsigned int v = 0; v < 1U << dim; ++v)
        corners.push_back(object->vertex_index(v));
    }
    // In 3D, the faces bring the edges.
    if constexpr (dim == 2)
      for (const unsigned int l : object->line_indices())
        add(object->line(l));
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
Ancestry ancestry_of(const dealii::Triangulation<dim, dim> &triangulation)
{
  Ancestry ancestry;
  ancestry.positions.resize(triangulation.n_vertices());
  for (Index v = 0; v < triangulation.n_vertices(); ++v)
    for (int d = 0; d < dim; ++d)
      ancestry.positions[v][d] = triangulation.get_vertices()[v][d];

  Centres centres(triangulation.n_vertices());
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
