#pragma once

#include <wgmg/mesh/coarse_mesh.h>

#include <optional>

namespace wgmg
{
/// Reads a Gmsh `.msh` file, or runs and meshes a `.geo` file. Without `cells`, the mesh keeps the
/// file's kind of cells, and a mixed mesh is cut into simplices. Throws InputError.
CoarseMesh read_gmsh(const std::string &path, std::optional<CellKind> cells = std::nullopt);
} // namespace wgmg
