#pragma once

#include <wgmg/base/types.h>

#include "base/lists.h"
#include "base/remark.h"
#include "mesh/curved/patch.h"

#include <map>
#include <string>
#include <vector>

namespace wgmg::internal
{
enum class ElementShape : std::uint32_t
{
  point,
  line,
  triangle,
  quadrilateral,
  tetrahedron,
  pyramid,
  prism,
  hexahedron,
  polygon,
  polyhedron
};

/// A reference element in Gmsh's numbering.
struct ElementTopology
{
  const char *name;
  int dim;
  unsigned int n_corners;

  /// Counterclockwise as seen from outside.
  std::vector<std::vector<unsigned int>> faces;

  /// A corner followed by `dim` of its neighbours, in positive order. The Jacobian at that corner
  /// has the sign of this simplex.
  std::vector<std::array<unsigned int, 4>> corner_simplices;

  /// The order of the corners that reverses the orientation.
  std::vector<unsigned int> mirrored;
};

const ElementTopology &topology(ElementShape shape);

/// An element of a Gmsh model, by its corners.
struct GmshElement
{
  std::uint64_t tag; ///< its number in the file
  ElementShape shape;
  Index groups;                 ///< an entry of GmshModel::group_sets
  std::array<Index, 8> corners; ///< unused places hold invalid_index

  /// Such an element keeps in `corners` its first entry of GmshModel::loops, and its last.
  bool is_polytope() const { return shape >= ElementShape::polygon; }

  unsigned int n_corners() const { return topology(shape).n_corners; }

  /// The corners of a quadrilateral or hexahedron in deal.II's order.
  std::array<Index, 8> lexicographic() const
  {
    const auto &c = corners;
    return {c[0], c[1], c[3], c[2], c[4], c[5], c[7], c[6]};
  }

  template <typename Archive>
  void serialize(Archive &archive, unsigned int /*version*/)
  {
    archive &tag &shape &groups &corners;
  }
};

/// The names of physical groups, by dimension and number.
using GroupNames = std::map<std::pair<int, long>, std::string>;

/// What Gmsh or another reader holds of a mesh, before any check of its geometry.
struct GmshModel
{
  std::string path;
  int dim = 0;
  std::vector<Position> nodes;
  std::vector<GmshElement> cells;
  std::vector<GmshElement> faces; ///< the elements of dimension dim - 1 that lie in some group

  /// Sorted sets of group numbers, each once. The first is empty.
  std::vector<std::vector<long>> group_sets = {{}};

  GroupNames names; ///< of all groups, also those without a name
  Remarks remarks;
  std::vector<GmshElement> points; ///< those that lie in some group

  /// By the name of a view: its number of components, and its values by the tag of the element.
  std::map<std::string, std::pair<unsigned int, std::map<std::uint64_t, std::vector<double>>>>
      views;

  std::vector<Patch> patches; ///< their corners are `nodes`

  Lists loops; ///< of nodes: the polygons, and the faces of the polyhedra

  bool is_periodic = false;

  /// Whether the format may have no groups at all. The mesh then gets those of a box.
  bool lacks_groups = false;

  /// A polyhedron lists its nodes face by face.
  Indices vertices(const GmshElement &element) const;

  /// The edges of a cell in 2D, or its faces, less what repeated nodes make collapse.
  Lists sides(const GmshElement &cell) const;

  /// A triangle or quadrilateral if it has so few nodes.
  GmshElement polygon(std::uint64_t tag, Index groups, const std::vector<Index> &loop);
  GmshElement polyhedron(std::uint64_t tag, Index groups, const Lists &its_faces);

  /// The element with the first of these nodes as its corners.
  static GmshElement element(std::uint64_t tag, ElementShape shape, Index groups,
                             const std::vector<Index> &all_nodes);

  /// Keeps a cell, or a face or point that lies in some group. `dim` must be set.
  void add(const GmshElement &element);

  /// Multiplies all coordinates.
  void scale(double factor);

  /// The entry of `group_sets` for these groups, which is added if it is new.
  Index group_set(std::vector<long> numbers);
  Index unite(Index first_set, Index second_set);

  /// "element 7 (a triangle near (0.5, 1))"
  std::string describe(const GmshElement &element) const;

  void warn(const std::string &text) { remarks.push_back(warning(path + ": " + text)); }
  void note(const std::string &text) { remarks.push_back(internal::note(path + ": " + text)); }
  [[noreturn]] void refuse(const std::string &text) const;

  /// For Boost, to pass the model from one process to another.
  template <typename Archive>
  void serialize(Archive &archive, unsigned int /*version*/)
  {
    archive &path &dim &nodes &cells &faces &points &views &group_sets &names &remarks &known_sets
        &patches &loops.starts &loops.entries &lacks_groups;
  }

private:
  std::map<std::vector<long>, Index> known_sets = {{{}, 0}};
};
} // namespace wgmg::internal
