#include "postprocess/picture/pattern.h"
#include "base/positions.h"
#include "postprocess/lattice.h"
#include <algorithm>
#include <bitset>
#include <set>

namespace wgmg::internal
{
Pattern::Pattern(const ReferenceCell &cell, const unsigned int n)
{
  const Lattice lattice(cell, n);
  points = lattice.points;
  for (std::size_t first = 0; first < lattice.pieces.size(); first += cell.n_vertices()) {
    const Index *corners = &lattice.pieces[first];
    if (cell.is_simplex()) {
      std::copy_n(corners, cell.n_vertices(), simplices.emplace_back().begin());
      continue;
    }
    // One simplex for each way along the edges from the first corner to the last.
    std::array<unsigned int, 3> steps = {1, 2, 4};
    do
      simplices.push_back({corners[0], corners[steps[0]], corners[steps[0] + steps[1]],
                           corners[cell.n_vertices() - 1]});
    while (std::next_permutation(steps.begin(), steps.begin() + cell.dim));
  }

  std::vector<unsigned int> sides(points.size());
  for (unsigned int side = 0; side < cell.n_faces(); ++side) {
    const Position corner = cell.vertex(cell.face_vertex(side, 0)), normal = cell.face_normal(side);
    for (std::size_t p = 0; p < points.size(); ++p)
      sides[p] |= std::abs(dot(difference(points[p], corner), normal)) < 1e-9 ? 1U << side : 0;
  }
  std::set<std::pair<Index, Index>> known;
  for (const std::array<Index, 4> &simplex : simplices)
    for (int i = 1; i <= cell.dim; ++i)
      for (int j = 0; j < i; ++j) {
        const Index a = simplex[i], b = simplex[j];
        const unsigned int common = sides[a] & sides[b];
        if (int(std::bitset<6>(common).count()) == cell.dim - 1 &&
            known.insert(std::minmax(a, b)).second)
          edges.push_back({{a, b}, common});
        for (int k = 0; k < j; ++k)
          if (const unsigned int side = common & sides[simplex[k]]; side != 0)
            triangles.push_back({{a, b, simplex[k]}, side});
      }
}
} // namespace wgmg::internal
