#pragma once

#include "mesh/import/gmsh_queries.h"

namespace wgmg::internal
{
/// Reads the bytes of an MSH file of version 2.2 or 4.1 into a model. Throws InputError.
///
/// Gmsh's own reader trusts a file's counts, names no line in its errors, and runs what it does not
/// know as a script. To guard it, a pass would have to read every number anyway.
void read_msh(std::string_view bytes, ElementTypes &types, GmshModel &model);
} // namespace wgmg::internal
