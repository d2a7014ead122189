#pragma once

#include "problem/manufactured.h"
#include <wgmg/problem/problem.h>

namespace wgmg::internal
{
/// The reasons why a manufactured u does not solve its problem: u or its normal flux jumps at an
/// interface or between periodic faces, or a given source is not the one that u needs. They are
/// found at sample points. `materials` has one entry for each region, and last the plain material.
std::vector<std::string> misfits(const std::vector<Manufactured> &materials, const Problem &problem,
                                 const CoarseMesh &mesh);
} // namespace wgmg::internal
