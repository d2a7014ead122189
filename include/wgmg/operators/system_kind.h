#pragma once

namespace wgmg
{
enum class SystemKind
{
  reduced, ///< the unknowns of the faces, with those of the cells eliminated
  full     ///< the unknowns of faces and cells
};
} // namespace wgmg
