#pragma once

#include <wgmg/postprocess/samples.h>

namespace wgmg::internal
{
/// Fills in the cells of polytopes, and the values at their vertices. `s` may be null.
void sample_polytopes(const Flux &flux, const ContinuousValues *s, Samples &samples);
} // namespace wgmg::internal
