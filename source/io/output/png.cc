#include "io/output/png.h"
#include <algorithm>
#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <functional>
#include <stdexcept>
#include <zlib.h>

namespace wgmg::internal
{
namespace
{
std::string big_endian(const std::size_t number)
{
  return {char(number >> 24U), char(number >> 16U), char(number >> 8U), char(number)};
}

const Bytef *bytes_of(const std::string &text)
{
  return reinterpret_cast<const Bytef *>(text.data());
}

std::string png_chunk(const std::string &type, const std::string &data)
{
  const std::string checked = type + data;
  return big_endian(data.size()) + checked +
         big_endian(crc32(0, bytes_of(checked), checked.size()));
}

/// Each row as its difference from the one above, which leaves long runs of zeros.
std::string packed_rows(const std::vector<std::uint8_t> &pixels, const std::size_t width)
{
  const std::size_t height = pixels.size() / width;
  std::string rows((width + 1) * height, '\2'); // the filter "up"
  const std::vector<std::uint8_t> zeros(width);
  for (std::size_t y = 0; y < height; ++y) {
    const std::uint8_t *row = &pixels[y * width];
    std::transform(row, row + width, y > 0 ? row - width : zeros.data(), &rows[y * (width + 1) + 1],
                   std::minus<>());
  }
  uLongf size = compressBound(rows.size());
  std::string packed(size, '\0');
  if (compress2(reinterpret_cast<Bytef *>(packed.data()), &size, bytes_of(rows), rows.size(),
                Z_BEST_SPEED) != Z_OK)
    throw std::runtime_error("a picture could not be compressed.");
  return packed.substr(0, size);
}
} // namespace

std::string png_address(const std::vector<std::uint8_t> &pixels, const std::size_t width,
                        const std::vector<Colour> &palette)
{
  std::string colours, opacities;
  for (const Colour &colour : palette) {
    colours.append(colour.begin(), colour.begin() + 3);
    opacities += char(colour[3]);
  }
  const std::string with_palette = {8, 3, 0, 0, 0};
  const std::string file =
      "\x89PNG\r\n\x1a\n" +
      png_chunk("IHDR", big_endian(width) + big_endian(pixels.size() / width) + with_palette) +
      png_chunk("PLTE", colours) + png_chunk("tRNS", opacities) +
      png_chunk("IDAT", packed_rows(pixels, width)) + png_chunk("IEND", "");
  using namespace boost::archive::iterators;
  using Base64 = base64_from_binary<transform_width<const char *, 6, 8>>;
  return "data:image/png;base64," +
         std::string(Base64(file.data()), Base64(file.data() + file.size())) +
         std::string((3 - file.size() % 3) % 3, '=');
}
} // namespace wgmg::internal
