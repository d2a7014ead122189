#pragma once

#include "mesh/import/model.h"
#include "mesh/import/vtk_module/vtk_grid.h"

#include <string_view>

namespace wgmg::internal
{
/// Fills a model from the file at its path. It loads VTK, and so belongs into a process of its own.
void read_with_vtk(VtkFormat format, GmshModel &model);

/// The bytes of the shared object that calls VTK; none in a build without it. See cmake/Vtk.cmake.
std::string_view vtk_module_image();
} // namespace wgmg::internal
