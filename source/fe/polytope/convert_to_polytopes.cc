#include "fe/polytope/polytope_table.h"
#include "mesh/point_tree.h"
#include "mesh/sides.h"

namespace wgmg::internal
{
namespace
{
/// The side of a simplex or hypercube as that of a polytope. Beside finer cells it has their
/// vertices too, on its edges and as the corners of its subfaces.
class SideOutliner
{
public:
  explicit SideOutliner(const CellTable &table)
      : table(table),
        tree(make_tree(table.subfaces.empty()
                           ? std::vector<Position>()
                           : std::vector<Position>(table.vertices.begin(), table.vertices.end())))
  {
  }

  std::vector<Index> outline(const Index cell, const unsigned int side, const FaceLink link) const
  {
    const ReferenceCell &reference = table.reference;
    const SideVertices local = side_of_reference_cell(reference.kind, reference.dim, side);
    std::vector<Index> loop;
    for (const Index v : local)
      loop.push_back(!link.is_subface()
                         ? table.vertex(cell, v)
                         : between(cell, v, reference.face_vertex(side, link.subface())));
    if (is_mirrored(cell))
      std::reverse(loop.begin(), loop.end());
    for (std::size_t k = loop.size(); k-- > 0 && reference.dim == 3 && !tree.empty();) {
      const Position &a = table.vertices[loop[k]], &b = table.vertices[loop[(k + 1) % loop.size()]];
      if (const Index middle = find_near(tree, scaled(shifted(a, b), 0.5), 1e-7 * distance(a, b));
          middle != invalid_index)
        loop.insert(loop.begin() + std::ptrdiff_t(k + 1), middle);
    }
    return loop;
  }

private:
  bool is_mirrored(const Index cell) const
  {
    std::array<Position, 3> edges = {{{}, {}, {0, 0, 1}}};
    for (int d = 0; d < table.reference.dim; ++d)
      edges[d] = difference(table.vertices[table.vertex(cell, table.reference.axis_vertex(d))],
                            table.vertices[table.vertex(cell, 0)]);
    return dot(cross(edges[0], edges[1]), edges[2]) < 0;
  }

  /// The vertex at the middle of the edge or face that two corners of a hypercube span.
  Index between(const Index cell, const unsigned int a, const unsigned int b) const
  {
    if (a == b)
      return table.vertex(cell, a);
    const auto corner = [&](const unsigned int v) { return table.vertices[table.vertex(cell, v)]; };
    Position middle = {};
    for (unsigned int v = 0; v < table.reference.n_vertices(); ++v)
      if (((v ^ a) & ~(a ^ b)) == 0)
        middle = shifted(middle, corner(v), 1.0 / (1U << __builtin_popcount(a ^ b)));
    std::vector<PointTree::value_type> nearest;
    tree.query(boost::geometry::index::nearest(tree_point(middle), 1), std::back_inserter(nearest));
    return nearest[0].second;
  }

  const CellTable &table;
  const PointTree tree;
};
} // namespace

void convert_to_polytopes(CellTable &table)
{
  Polytopes polytopes = {{0}, {0}, {}};
  Array<Index> loops, faces;
  std::vector<std::uint8_t> new_sides;
  const SideOutliner outliner(table);
  for (Index cell = 0; cell < table.n_cells; ++cell) {
    for (unsigned int side = 0; side < table.n_sides(cell); ++side) {
      new_sides.push_back(faces.size() - polytopes.first_sides.back());
      table.for_each_face(cell, side, [&](const Index face, const FaceLink link) {
        const std::vector<Index> loop = outliner.outline(cell, side, link);
        loops.insert(loops.end(), loop.begin(), loop.end());
        polytopes.side_starts.push_back(Index(loops.size()));
        faces.push_back(face);
      });
    }
    polytopes.first_sides.push_back(Index(faces.size()));
  }
  for (std::vector<BoundaryFace> *outer : {&table.boundary, &table.images})
    for (BoundaryFace &face : *outer)
      face.side = new_sides[table.first_side(face.cell) + face.side];

  table.reference.kind = CellKind::simplex;
  table.polytopes = std::move(polytopes);
  table.cell_vertices = std::move(loops);
  table.cell_faces = std::move(faces);
  table.face_links = {};
  table.subfaces = {};
  measure_polytopes(table);
}
} // namespace wgmg::internal
