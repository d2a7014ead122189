#pragma once

#include <wgmg/mesh/coarse_mesh.h>

namespace wgmg::internal
{
/// The bounding box, and a line for each region and boundary with its size and centre, by which a
/// user can tell the numbered faces of a CAD model apart.
std::string describe_parts(const CoarseMesh &mesh);
} // namespace wgmg::internal
