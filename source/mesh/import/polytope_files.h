#pragma once

#include "mesh/import/model.h"

// The text formats of the FVCA benchmarks. These functions need GmshModel::path, and throw
// InputError.

namespace wgmg::internal
{
/// Polygons: "Vertices" and "cells", each with its count, and vertex numbers from 1 on.
void read_typ2(GmshModel &model);

/// Polyhedra by their faces, from NAME.ele and NAME.node. The path is that of either.
void read_ele_and_node(GmshModel &model);
} // namespace wgmg::internal
