#pragma once

#include "mesh/import/model.h"

namespace wgmg::internal
{
/// Fills a model from the Medit file at its path. Returns false, and leaves the model as it is, if
/// the file has elements of higher order, which Gmsh reads.
bool read_medit(GmshModel &model);
} // namespace wgmg::internal
