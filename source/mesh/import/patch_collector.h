#pragma once

#include "mesh/import/gmsh_queries.h"

namespace wgmg::internal
{
/// Finds the curved edges and faces of elements of higher order. Nodes within cells are not needed.
class PatchCollector
{
public:
  explicit PatchCollector(const std::vector<Position> &positions) : positions(positions) {}

  void add(const ElementType &type, const std::vector<Index> &nodes, Index groups);

  /// The edges, and in 3D the faces but those within one region.
  std::vector<Patch> finish(int dim);

private:
  /// An edge or face of a type of element, by the places of its nodes.
  struct Layout
  {
    std::vector<unsigned int> corners, inner;
    std::vector<std::size_t> edges; ///< of a face, among the layouts
  };

  struct Found
  {
    Patch patch;
    Index groups;
    bool is_element, is_inner;
  };

  const std::vector<Layout> &layouts_of(const ElementType &type);

  const std::vector<Position> &positions;
  std::map<const std::vector<Position> *, std::vector<Layout>> layouts;
  std::map<std::vector<Index>, Found> found; ///< by the sorted corners
};
} // namespace wgmg::internal
