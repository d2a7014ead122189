#pragma once

#include <wgmg/fe/weak_space.h>

#include "fe/quadrature.h"

#include <unordered_map>

namespace wgmg::internal
{
/// The mean of the coefficient, row after row, by the number of the cell.
using CoefficientMeans = std::unordered_map<Index, std::array<double, 9>>;

/// The true means on those cells where a layer or a jump hides from the rule.
CoefficientMeans hidden_coefficients(const WeakSpaceBase &space, const Quadrature &rule);
} // namespace wgmg::internal
