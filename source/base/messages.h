#pragma once

#include <wgmg/base/types.h>

#include <string>
#include <vector>

namespace wgmg::internal
{
/// A number with six significant digits.
std::string to_text(double value);

/// A point as "(x, y)" or "(x, y, z)".
std::string to_text(const Position &point, int dim);

/// A count with its thousands set off by commas.
std::string with_commas(GlobalIndex count);

std::string join(const std::vector<std::string> &words, const std::string &separator = ", ");
} // namespace wgmg::internal
