#include "mesh/import/surface_faces.h"

#include "base/messages.h"

#include <algorithm>
#include <set>

namespace wgmg::internal
{
namespace
{
using SortedTriangle = std::array<Index, 3>;

template <typename Corners>
SortedTriangle sorted(const Corners &corners)
{
  SortedTriangle triangle = {corners[0], corners[1], corners[2]};
  std::sort(triangle.begin(), triangle.end());
  return triangle;
}

SortedTriangle opposite(const GmshElement &cell, const unsigned int v)
{
  return sorted(SortedTriangle{cell.corners[(v + 1) % 4], cell.corners[(v + 2) % 4],
                               cell.corners[(v + 3) % 4]});
}

class Peeler
{
public:
  Peeler(GmshModel &model, std::vector<SurfaceFace> &faces) : model(model), faces(faces)
  {
    std::vector<bool> is_on_curved(model.nodes.size());
    for (std::size_t k = 0; k < faces.size(); ++k) {
      if (faces[k].corners.size() == 3)
        on_surface[sorted(faces[k].corners)] = k;
      for (const Index a : faces[k].corners) {
        is_on_curved[a] = is_on_curved[a] || faces[k].is_curved;
        for (const Index b : faces[k].corners)
          edges.insert({a, b});
      }
    }
    for (const GmshElement &cell : model.cells)
      for (unsigned int v = 0; v < 4 && cell.shape == ElementShape::tetrahedron; ++v)
        if (const SortedTriangle t = opposite(cell, v);
            is_on_curved[t[0]] && is_on_curved[t[1]] && is_on_curved[t[2]])
          ++n_cells[t];
  }

  /// Returns whether the cell is to go.
  bool peel(const GmshElement &cell)
  {
    std::vector<unsigned int> outer, inner; // faces, by their opposite vertices
    for (unsigned int v = 0; v < 4 && cell.shape == ElementShape::tetrahedron; ++v) {
      const auto found = n_cells.find(opposite(cell, v));
      if (found == n_cells.end())
        return false;
      if (const bool is_listed = on_surface.count(found->first) > 0;
          is_listed == (found->second == 1))
        (is_listed ? outer : inner).push_back(v);
    }
    if (outer.size() != 2 || inner.size() != 2)
      return false;
    const std::array places = {on_surface.at(opposite(cell, outer[0])),
                               on_surface.at(opposite(cell, outer[1]))};
    if (!faces[places[0]].is_curved || faces[places[0]].surface != faces[places[1]].surface ||
        !edges.insert({cell.corners[outer[0]], cell.corners[outer[1]]}).second)
      return false;
    edges.insert({cell.corners[outer[1]], cell.corners[outer[0]]});

    for (const int k : {0, 1}) {
      const SortedTriangle before = opposite(cell, outer[k]), after = opposite(cell, inner[k]);
      faces[places[k]].corners.assign(after.begin(), after.end());
      on_surface[after] = places[k];
      n_cells[after] = 1;
      for (GmshElement &tagged : model.faces)
        if (tagged.shape == ElementShape::triangle && sorted(tagged.corners) == before)
          std::copy(after.begin(), after.end(), tagged.corners.begin());
    }
    return true;
  }

private:
  GmshModel &model;
  std::vector<SurfaceFace> &faces;
  std::map<SortedTriangle, std::size_t> on_surface;
  std::map<SortedTriangle, int> n_cells; ///< at each face whose corners all lie on curved surfaces
  std::set<std::pair<Index, Index>> edges;
};
} // namespace

void peel_flat_tetrahedra(GmshModel &model, std::vector<SurfaceFace> &faces)
{
  Peeler peeler(model, faces);
  const std::size_t n_cells = model.cells.size();
  for (std::size_t before = 0; before != model.cells.size();) {
    before = model.cells.size();
    model.cells.erase(std::remove_if(model.cells.begin(), model.cells.end(),
                                     [&](const GmshElement &cell) { return peeler.peel(cell); }),
                      model.cells.end());
  }
  if (model.cells.size() < n_cells)
    model.note("tetrahedra that lie flat on a curved boundary are left out: " +
               with_commas(n_cells - model.cells.size()) + ".");
}
} // namespace wgmg::internal
