#pragma once

#include <wgmg/mesh/coarse_mesh.h>

#include <optional>

namespace wgmg
{
/// How import_mesh() turns a file into cells.
struct ImportSettings
{
  /// Unset, the mesh keeps the file's kind of cells, and a mixed mesh is cut into simplices. Only
  /// a file that holds polygons or polyhedra then gives polytopes.
  std::optional<CellKind> cells;

  double scale = 1;                ///< a factor on the file's coordinates
  std::optional<double> cell_size; ///< the largest, after scaling, where Gmsh does the meshing

  /// Whether to keep the curves and surfaces, which refinement and curved cells follow.
  bool geometry = true;

  /// With `cells` unset, whether to take polytopes where the file's own kind would be refused or
  /// leave cracks: for cells that are not convex, and for hanging nodes.
  bool polytopes_if_needed = false;
};

/// Reads a mesh (`.msh`, `.unv`, `.mesh`, `.bdf`, `.vtk`, `.vtu`, `.exo`, `.typ2`, `.ele`), meshes
/// a CAD model (`.step`, `.brep`), or runs and meshes a `.geo` file. Throws InputError.
CoarseMesh import_mesh(const std::string &path, const ImportSettings &settings = {});

/// The same, with only ImportSettings::cells.
CoarseMesh read_gmsh(const std::string &path, std::optional<CellKind> cells = std::nullopt);
} // namespace wgmg
