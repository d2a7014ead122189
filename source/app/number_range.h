#pragma once

#include <wgmg/mesh/coarse_mesh.h>
#include <wgmg/operators/reduced_operator.h>
#include <wgmg/postprocess/estimator.h>

#include "io/report.h"

// Norms square their numbers, so data far within double precision can still overflow there, or
// vanish without a sign. These checks throw an InputError then.

namespace wgmg::internal
{
// These two are collective.
void check_range(const ReducedOperator &matrix, const CoarseMesh &mesh);
void check_range(const Flux &flux, const Estimate &estimate);

void check_range(const CycleReport &cycle);
} // namespace wgmg::internal
