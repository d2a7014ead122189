#pragma once

#include "operators/reduced_data.h"

// What makes a problem hard for a solver, as far as the cell matrices tell.

namespace wgmg::internal
{
/// Whether a good part of the cells conduct far better in some directions than in others, by their
/// shape or by their coefficient. It looks at a sample. Collective.
bool has_stretched_cells(const ReducedData &data);

/// Whether the coefficient varies a thousandfold over the mesh. Collective.
bool has_high_contrast(const ReducedData &data);

/// Whether the coefficient jumps within some cells, or varies much on a mesh whose faces hang.
/// Either ties a few faces so tightly that they must be relaxed together. Collective.
bool has_tied_faces(const ReducedData &data);

/// For each cell in 3D, a bit for each side across which it conducts far worse than in both other
/// directions, as a needle does at its ends and a shale across its layers.
std::vector<std::uint8_t> find_weak_sides(const ReducedData &data);
} // namespace wgmg::internal
