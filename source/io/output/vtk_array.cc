#include "io/output/vtk_array.h"

#ifdef WGMG_WITH_ISAL
#include <isa-l/igzip_lib.h>
#else
#include <zlib.h>
#endif

#include <algorithm>
#include <array>
#include <stdexcept>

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

void encode_triple(const unsigned char *in, char *out)
{
  const std::uint32_t bits = in[0] << 16 | in[1] << 8 | in[2];
  std::memcpy(out, character_pairs[bits >> 12].data(), 2);
  std::memcpy(out + 2, character_pairs[bits & 0xfff].data(), 2);
}

/// Returns the bytes written, or zero on failure. ISA-L writes zlib's format several times as fast.
std::size_t deflate_block(const unsigned char *in, const std::size_t count, unsigned char *out,
                          const std::size_t room,
                          [[maybe_unused]] std::vector<unsigned char> &workspace)
{
#ifdef WGMG_WITH_ISAL
  workspace.resize(ISAL_DEF_LVL1_DEFAULT);
  isal_zstream stream;
  isal_deflate_stateless_init(&stream);
  stream.next_in = const_cast<unsigned char *>(in);
  stream.avail_in = std::uint32_t(count);
  stream.next_out = out;
  stream.avail_out = std::uint32_t(room);
  stream.end_of_stream = 1;
  stream.gzip_flag = IGZIP_ZLIB;
  stream.level = 1;
  stream.level_buf = workspace.data();
  stream.level_buf_size = std::uint32_t(workspace.size());
  return isal_deflate_stateless(&stream) == COMP_OK ? stream.total_out : 0;
#else
  uLongf size = room;
  return compress2(out, &size, in, count, Z_BEST_SPEED) == Z_OK ? size : 0;
#endif
}
} // namespace

VtkArrayWriter::VtkArrayWriter(WholeFile &file) : file(file), block(block_size) {}

void VtkArrayWriter::put(const std::vector<double> &values)
{
  const auto *bytes = reinterpret_cast<const unsigned char *>(values.data());
  const std::size_t size = values.size() * sizeof(double);
  packed.reserve(size + 2 * block_size);
  for (std::size_t first = 0; first < size; first += block_size)
    compress(bytes + first, std::min(block_size, size - first));
}

template <typename Take>
void VtkArrayWriter::end_array(const Take &take)
{
  if (n_waiting > 0)
    compress(block.data(), std::exchange(n_waiting, 0));
  take(reinterpret_cast<const unsigned char *>(header.data()), header.size() * sizeof(header[0]));
  take(packed.data(), packed.size());
  header = {0, block_size, 0};
  packed.clear();
}

void VtkArrayWriter::finish()
{
  end_array(
      [&](const unsigned char *bytes, const std::size_t count) { append_base64(bytes, count); });
}

std::size_t VtkArrayWriter::keep()
{
  std::string &array = kept.emplace_back();
  end_array([&](const unsigned char *bytes, const std::size_t count) {
    array.append(reinterpret_cast<const char *>(bytes), count);
  });
  return std::exchange(n_kept_bytes, n_kept_bytes + array.size());
}

void VtkArrayWriter::write_kept()
{
  for (const std::string &bytes : kept)
    file.append(bytes);
}

void VtkArrayWriter::compress(const unsigned char *bytes, const std::size_t count)
{
  const std::size_t start = packed.size(), room = count + count / 8 + 1024;
  packed.resize(start + room);
  const std::size_t size = deflate_block(bytes, count, &packed[start], room, workspace);
  if (size == 0)
    throw std::runtime_error("an array of a VTU file could not be compressed.");
  packed.resize(start + size);
  ++header[0];
  header[2] = count;
  header.push_back(size);
}

void VtkArrayWriter::append_base64(const unsigned char *bytes, std::size_t count)
{
  auto *text = reinterpret_cast<char *>(block.data());
  while (count >= 3) {
    const std::size_t n_triples = std::min(count / 3, block_size / 4);
    for (std::size_t i = 0; i < n_triples; ++i)
      encode_triple(bytes + 3 * i, text + 4 * i);
    file.append({text, 4 * n_triples});
    bytes += 3 * n_triples;
    count -= 3 * n_triples;
  }
  if (count > 0) {
    std::array<unsigned char, 3> last{};
    std::copy_n(bytes, count, last.begin());
    encode_triple(last.data(), text);
    std::fill(text + count + 1, text + 4, '=');
    file.append({text, 4});
  }
}
} // namespace wgmg::internal
