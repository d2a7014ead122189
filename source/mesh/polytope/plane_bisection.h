#pragma once

#include <wgmg/mesh/coarse_mesh.h>

namespace wgmg::internal
{
/// Cuts these polytopes in two, then their halves, and so on, `times` in all. A cut runs near the
/// centroid, across the longest principal axis. Neighbours only gain vertices and faces. A cell
/// that is too small to be cut stays. The result has no element data.
CoarseMesh bisect_by_planes(const CoarseMesh &mesh, std::vector<Index> cells, unsigned int times);
} // namespace wgmg::internal
