#pragma once

#include "base/array.h"
#include "io/output/whole_file.h"

#include <cstdint>
#include <cstring>
#include <string>
#include <utility>
#include <vector>

namespace wgmg::internal
{
/// Appends arrays of numbers to a file as VTK's XML formats hold them: compressed in blocks of
/// zlib's format.
class VtkArrayWriter
{
public:
  explicit VtkArrayWriter(WholeFile &file);

  template <typename Number>
  void put(const Number value)
  {
    std::memcpy(&block[n_waiting], &value, sizeof(value));
    n_waiting += sizeof(value);
    if (n_waiting == block_size)
      compress(block.data(), std::exchange(n_waiting, 0));
  }

  /// A whole array.
  void put(const std::vector<double> &values);

  /// Writes the array in Base64. The next put() starts another.
  void finish();

  /// Keeps the array for write_kept() instead, and returns its offset there.
  std::size_t keep();

  /// Writes the kept arrays as raw bytes.
  void write_kept();

private:
  static constexpr std::size_t block_size = 1 << 18; ///< a multiple of the size of any number

  /// Calls `take(bytes, count)` for the array's header and then its blocks, and starts the next.
  template <typename Take>
  void end_array(const Take &take);

  void compress(const unsigned char *bytes, std::size_t count);
  void append_base64(const unsigned char *bytes, std::size_t count);

  WholeFile &file;
  std::vector<unsigned char> block, workspace;
  std::size_t n_waiting = 0;
  Array<unsigned char> packed;
  std::vector<std::string> kept;
  std::size_t n_kept_bytes = 0;

  /// The number of blocks, their size, that of the last, and then each one's size when compressed.
  std::vector<std::uint64_t> header = {0, block_size, 0};
};
} // namespace wgmg::internal
