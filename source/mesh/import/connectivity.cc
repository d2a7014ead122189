#include "mesh/import/connectivity.h"

#include "mesh/polytope/loops.h"
#include "mesh/topology.h"

namespace wgmg::internal
{
namespace
{
/// A quadrilateral that meets two triangles would pass for a wall.
void check_not_half_covered(const GmshModel &model, const CoarseMesh &mesh)
{
  const Sides sides(mesh);
  const Topology::Labels &boundary = topology_of(mesh).boundary;
  const Lists at_vertex = transposed(boundary.size(), mesh.vertices.size(), [&](const Index k) {
    return sides.vertices(boundary[k].first);
  });
  for (const auto &[side, id] : boundary) {
    const SideVertices face = sides.vertices(side);
    for (Index v = 0; v < 2 && face.size() == 4; ++v)
      for (const Index k : at_vertex[face[v]])
        if (const SideVertices other = sides.vertices(boundary[k].first);
            other.size() == 3 &&
            std::all_of(other.begin(), other.end(), [&](Index w) { return contains(face, w); }))
          model.refuse(model.describe(model.cells[sides.cell(side)]) +
                       " meets a triangle of element " +
                       std::to_string(model.cells[sides.cell(boundary[k].first)].tag) +
                       " with a quadrilateral face.\nJoin such cells by pyramids.");
  }
}
} // namespace

void merge_repeated_elements(GmshModel &model)
{
  for (std::vector<GmshElement> *list : {&model.cells, &model.faces}) {
    std::vector<GmshElement> &elements = *list;
    const std::vector<Index> firsts =
        first_of_equals(elements.size(), model.nodes.size(),
                        [&](const Index e) { return model.vertices(elements[e]); });
    for (Index e = 0; e < elements.size(); ++e) {
      GmshElement &kept = elements[firsts[e]], &repeated = elements[e];
      if (firsts[e] == e)
        continue;
      if (list == &model.cells && kept.groups == repeated.groups &&
          model.group_sets[kept.groups].size() < 2)
        model.refuse(model.describe(kept) + " is listed again as element " +
                     std::to_string(repeated.tag) +
                     ", in no other group.\nCells must not overlap: remove one of the two.");
      kept.groups = model.unite(kept.groups, repeated.groups);
      repeated.groups = invalid_index;
    }
    elements.erase(std::remove_if(elements.begin(), elements.end(),
                                  [](const GmshElement &e) { return e.groups == invalid_index; }),
                   elements.end());
  }
}

void check_neighbours(const GmshModel &model, const CoarseMesh &mesh)
{
  const Sides sides(mesh);
  const std::vector<Index> &across = topology_of(mesh).across;
  const auto cell = [&](const Index side) { return model.cells[sides.cell(side)]; };
  for (Index side = 0; side < sides.size(); ++side)
    if (const Index first = across[side]; first < side && across[first] != side)
      model.refuse(model.describe(cell(first)) + " shares one face with both element " +
                   std::to_string(cell(across[first]).tag) + " and element " +
                   std::to_string(cell(side).tag) +
                   ".\nA face cannot belong to three cells: remove the cells that overlap.");
  const auto are_opposite = [](const SideVertices &a, const SideVertices &b) {
    return are_opposite_loops({a.begin(), a.size()}, {b.begin(), b.size()});
  };
  for (Index side = 0; side < sides.size(); ++side)
    if (const Index first = across[side];
        first < side && !are_opposite(sides.vertices(first), sides.vertices(side)))
      model.refuse(model.describe(cell(first)) + " overlaps its neighbour, element " +
                   std::to_string(cell(side).tag) +
                   ": the mesh is folded.\nMove the misplaced node, or mesh the model again.");
  check_not_half_covered(model, mesh);
}
} // namespace wgmg::internal
