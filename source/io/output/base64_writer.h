#pragma once

#include "io/output/whole_file.h"

#include <cstring>
#include <vector>

namespace wgmg::internal
{
/// Appends numbers to a file in Base64, through a buffer that stays in the cache.
class Base64Writer
{
public:
  explicit Base64Writer(WholeFile &file);

  template <typename Number>
  void put(const Number value)
  {
    std::memcpy(&bytes[n_bytes], &value, sizeof(value));
    n_bytes += sizeof(value);
    if (n_bytes >= block_size)
      write_block();
  }

  void put(const std::vector<double> &values);

  /// Writes the rest, padded. The next put() starts a new stream.
  void finish();

private:
  static constexpr std::size_t block_size = 3 << 16;

  void write_block();
  void encode(std::size_t n_triples);

  WholeFile &file;
  std::vector<unsigned char> bytes;
  std::size_t n_bytes = 0;
  std::vector<char> text;
};
} // namespace wgmg::internal
