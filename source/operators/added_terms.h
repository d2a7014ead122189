#pragma once

#include <wgmg/fe/weak_space.h>

#include "base/dense.h"
#include "fe/cell_table.h"

namespace wgmg::internal
{
/// A symmetric block that the reduced matrix has on an owned free face, beyond what the cells give.
/// Unlike those, it does not vanish on the constants.
struct AddedTerm
{
  Index face;
  Matrix block;
};

/// The terms <alpha u_b, v_b> of the Robin faces on which alpha is not zero.
std::vector<AddedTerm> robin_terms(const WeakSpaceBase &space);
} // namespace wgmg::internal
