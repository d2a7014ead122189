#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace wgmg::internal
{
/// Red, green, blue and opacity.
using Colour = std::array<std::uint8_t, 4>;

/// A PNG image as a `data:` address. It has a byte for each pixel, row after row, which is the
/// number of a colour.
std::string png_address(const std::vector<std::uint8_t> &pixels, std::size_t width,
                        const std::vector<Colour> &palette);
} // namespace wgmg::internal
