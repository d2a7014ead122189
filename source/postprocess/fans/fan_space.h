#pragma once

#include <wgmg/postprocess/flux.h>

#include "fe/cell_table.h"

// The continuous solution and the error bound of polytopes live on the simplices of their fans.

namespace wgmg::internal
{
/// The space of RT elements on the fans of a space of polytopes. Its gradients hold those of the
/// polytopes, and its faces their fluxes.
class FanSpace : public WeakSpaceBase
{
public:
  /// Collective.
  explicit FanSpace(const WeakSpaceBase &polytopes);

  bool is_conforming = true;    ///< whether the simplices of all ranks fit together
  Array<Index> first_simplices; ///< of each polytope, and last their number
  Array<Index>
      polytope_sides; ///< for each side of each simplex, or invalid_index inside a polytope
};

/// The one that a space keeps, or null if its cells have no fans. Collective.
const FanSpace *fans_of(const WeakSpaceBase &space);

/// The flux itself, unless its cells are polytopes. Else it is the same weak gradient g on the
/// fans, with a flux in H(div): that has the polytopes' fluxes on their faces and the projected
/// source as its divergence, and is otherwise as near to -A g as can be. Without fans it is an
/// InputError. Collective.
const Flux &on_fans(const Flux &flux);
} // namespace wgmg::internal
