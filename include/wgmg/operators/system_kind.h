#pragma once

namespace wgmg
{
enum class SystemKind
{
  reduced, ///< the Schur complement on the faces, by static condensation
  full     ///< the unknowns of faces and cells
};
} // namespace wgmg
