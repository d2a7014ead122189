#pragma once

#include "mesh/import/model.h"

// Files that Gmsh's library reads for us, as data. These need a running session.

namespace wgmg::internal
{
enum class MeshFormat
{
  msh,
  script,
  cad,
  foreign_mesh,
  medit,
  typ2,
  ele_and_node,
  legacy_vtk,
  xml_vtk,
  exodus
};

/// By the extension. A known format that is not read is an InputError with advice.
MeshFormat format_of(const std::string &path);

/// Loads the shapes, and joins those that touch.
void load_cad(const std::string &path);

/// Gmsh turns a STEP file into millimetres, whatever its own unit is.
void warn_of_step_unit(GmshModel &model);

void load_foreign_mesh(const std::string &path);

/// Makes each entity of the highest dimension and the one below a group of its own number, unless
/// the model has groups in that dimension.
void group_entities(int dim);
} // namespace wgmg::internal
