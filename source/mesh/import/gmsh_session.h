#pragma once

#include <wgmg/mesh/gmsh.h>

#include "mesh/import/model.h"

namespace wgmg::internal
{
/// Has Gmsh read a mesh, or run and mesh a script if the name ends in .geo. Throws InputError.
GmshModel load_gmsh_model(const std::string &path, const ImportSettings &settings);
} // namespace wgmg::internal
