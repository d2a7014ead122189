#pragma once

#include <optional>
#include <string>

namespace wgmg::internal
{
/// A table as a German or French spreadsheet saves it, such as `1.200,5;0,75`, with plain numbers
/// in their place. Nothing unless it has semicolons and decimal commas, and all numbers fit that.
std::optional<std::string> with_decimal_points(const std::string &text);

/// Whether some point in the text cannot be one that sets off thousands before a decimal comma.
bool has_decimal_point(const std::string &text);
} // namespace wgmg::internal
