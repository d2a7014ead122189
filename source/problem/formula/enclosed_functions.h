#pragma once

#include "problem/enclosure.h"

#include <string_view>

// The smooth operations of formulas, in affine arithmetic.

namespace wgmg::internal::formula
{
Enclosure exactly(double value);

/// a + factor b.
Enclosure sum_of(const Enclosure &a, const Enclosure &b, double factor = 1);

/// With `&a == &b`, it knows that the result is a square.
Enclosure product_of(const Enclosure &a, const Enclosure &b);

/// A function of which only the range is known, and all of that is unseen.
Enclosure anywhere_in(const Range &range, const Enclosure &cause);

/// A function of one argument that is smooth but for poles, such as `exp`, `sqrt` or `tan`.
Enclosure function_of(std::string_view name, const Enclosure &a, double largest_variation);

Enclosure power_of(const Enclosure &a, double exponent, double largest_variation);

/// Hands on to `result` why `source` has an unseen part, if it has.
void inherit_causes(const Enclosure &source, Enclosure &result);

/// Enclosure::variation on an interval, for a function with a pole at some distance from it. It is
/// the inverse size of the largest ellipse of Bernstein that is free of the pole.
double variation_near_pole(double width, double distance);
} // namespace wgmg::internal::formula
