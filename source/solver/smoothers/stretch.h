#pragma once

#include "operators/reduced_data.h"

namespace wgmg::internal
{
/// Whether a good part of the cells conduct far better in one direction than in another, by their
/// shape or their coefficient. It looks at a sample of the cell matrices. Collective.
bool has_stretched_cells(const ReducedData &data);
} // namespace wgmg::internal
