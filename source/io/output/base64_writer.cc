#include "io/output/base64_writer.h"

#include <algorithm>
#include <array>
#include <cstdint>

namespace wgmg::internal
{
namespace
{
/// The two characters for each 12 bits. Boost's iterators go bit field by bit field, too slowly for
/// files of this size.
constexpr auto character_pairs = [] {
  constexpr std::string_view alphabet =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::array<std::array<char, 2>, 4096> pairs{};
  for (std::size_t bits = 0; bits < pairs.size(); ++bits)
    pairs[bits] = {alphabet[bits / 64], alphabet[bits % 64]};
  return pairs;
}();
} // namespace

Base64Writer::Base64Writer(WholeFile &file)
    : file(file), bytes(block_size + sizeof(double)), text(block_size / 3 * 4)
{
}

void Base64Writer::put(const std::vector<double> &values)
{
  const auto *next = reinterpret_cast<const unsigned char *>(values.data());
  for (std::size_t left = values.size() * sizeof(double); left > 0;) {
    const std::size_t count = std::min(left, block_size - n_bytes);
    std::memcpy(&bytes[n_bytes], next, count);
    next += count;
    left -= count;
    n_bytes += count;
    if (n_bytes == block_size)
      write_block();
  }
}

void Base64Writer::finish()
{
  const std::size_t n_triples = (n_bytes + 2) / 3, n_missing = 3 * n_triples - n_bytes;
  std::fill_n(&bytes[n_bytes], n_missing, 0);
  encode(n_triples);
  std::fill_n(text.data() + 4 * n_triples - n_missing, n_missing, '=');
  file.append({text.data(), 4 * n_triples});
  n_bytes = 0;
}

void Base64Writer::write_block()
{
  encode(block_size / 3);
  file.append({text.data(), text.size()});
  n_bytes -= block_size;
  std::memcpy(bytes.data(), &bytes[block_size], n_bytes);
}

void Base64Writer::encode(const std::size_t n_triples)
{
  const unsigned char *in = bytes.data();
  char *out = text.data();
  for (std::size_t i = 0; i < n_triples; ++i, in += 3, out += 4) {
    const std::uint32_t bits = in[0] << 16 | in[1] << 8 | in[2];
    std::memcpy(out, character_pairs[bits >> 12].data(), 2);
    std::memcpy(out + 2, character_pairs[bits & 0xfff].data(), 2);
  }
}
} // namespace wgmg::internal
