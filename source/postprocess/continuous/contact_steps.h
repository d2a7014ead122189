#pragma once

#include <wgmg/postprocess/flux.h>

#include "base/array.h"
#include "postprocess/continuous/lagrange_element.h"

namespace wgmg::internal
{
/// A function z that jumps across each contact by about the resistance times the flux, is
/// continuous elsewhere, and is zero at all nodes off the contacts. The continuous solution is z
/// plus a function without jumps. The result has its values at the nodes of one cell after another,
/// and is empty if no rank has a contact with a resistance. Collective.
Array<double> contact_steps(const Flux &flux, const LagrangeElement &element);
} // namespace wgmg::internal
