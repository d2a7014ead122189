#pragma once

#include <wgmg/mesh/shapes.h>

namespace wgmg::internal
{
/// Fills an empty mesh with the Voronoi cells of one seed in each small box, and gives its boundary
/// the ids of sides_of_box(). Distances are measured in units of a small box along each axis.
void add_voronoi_cells(const ShapeSettings &settings, CoarseMesh &mesh);
} // namespace wgmg::internal
