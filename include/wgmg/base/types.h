#pragma once

#include <array>
#include <cstdint>

namespace wgmg
{
/// A position in space. In 2D the last entry is zero.
using Position = std::array<double, 3>;

/// The number of a cell, face, vertex or unknown within one rank.
using Index = std::uint32_t;

/// The number of a cell, face, vertex or unknown among all ranks.
using GlobalIndex = std::uint64_t;

inline constexpr Index invalid_index = ~Index(0);

/// The families of cells.
enum class CellKind
{
  simplex,   ///< triangles or tetrahedra
  hypercube, ///< quadrilaterals or hexahedra
  polytope   ///< any polygons or polyhedra
};

/// The boundary id of faces toward cells that were taken out of a mesh. No condition applies there,
/// and nothing flows. The ids above it are those of the two sides of faces inside a mesh.
inline constexpr unsigned int sealed_boundary_id = 1U << 30U;
} // namespace wgmg
