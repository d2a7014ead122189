#pragma once

#include "base/block_pieces.h"
#include "operators/cell_loop.h"

namespace wgmg::internal
{
/// The product with S on a plain batch whose cells share their matrix, for faces of `size`
/// unknowns.
///
/// Here the lanes hold rows of the matrix, not cells. So the values of a face are read and added as
/// they lie in the vectors, and a tile of the matrix serves all cells while it is in registers.
template <std::size_t size>
class SharedProduct
{
public:
  explicit SharedProduct(const std::size_t n_faces)
      : n_faces(n_faces), n(n_faces * size), n_tiles((n + tile_rows - 1) / tile_rows)
  {
  }

  [[gnu::flatten]] void apply(const CellLoop::Access &batch, const double *packed_matrix)
  {
    if (std::exchange(unpacked, packed_matrix) != packed_matrix)
      unpack();
    read(batch);
    const Batch scale = batch.scale();
    for (std::size_t tile = 0; tile < n_tiles; ++tile)
      multiply(tile, scale);
    add(batch.dst);
  }

private:
  /// Eight sums or more hide the latency of the products, and many more would not fit the
  /// registers.
  static constexpr std::size_t height =
      lanes < 4    ? 4
      : lanes == 4 ? 2
                   : std::min<std::size_t>((4 * size + lanes - 1) / lanes, 3);
  static constexpr std::size_t tile_rows = height * lanes, most_rows = 6 * size;
  static constexpr std::size_t most_tiles = (most_rows + tile_rows - 1) / tile_rows;

  void unpack()
  {
    for (std::size_t i = 0; i < n; ++i) {
      double *row = numbers(&tiles[i / tile_rows * n * height]) + i % tile_rows;
      for (std::size_t j = 0; j < n; ++j)
        row[j * tile_rows] = unpacked[packed(std::max(i, j), std::min(i, j))];
    }
  }

  /// Takes the mean of the first face off those of all, as the other kernels do.
  void read(const CellLoop::Access &batch)
  {
    batch.get_faces(faces.data());
    const double *__restrict src = batch.src;
    double *__restrict dst = batch.dst;
    std::array<double, lanes> first_means{};
    for (std::size_t side = 0, end = n_faces; side < end; ++side)
      for (unsigned int l = 0; l < lanes; ++l) {
        const std::size_t face = faces[side * lanes + l];
        const double *values = face != invalid_index ? src + face * size : zeros.data();
        prefetch(dst, std::ptrdiff_t(face * size));
        prefetch(dst, std::ptrdiff_t(face * size + size - 1));
        first_means[l] = side == 0 ? values[0] : first_means[l];
        for_each_piece<size>([&](const auto zero, const std::size_t i) {
          store(load_like(zero, values + i), &x[l][side * size + i]);
        });
        x[l][side * size] = values[0] - first_means[l];
      }
  }

  void multiply(const std::size_t tile, const Batch &scale)
  {
    std::array<Batch, lanes * height> sums{};
    const Batch *column = &tiles[tile * n * height];
    for (std::size_t j = 0; j < n; ++j, column += height) {
      std::array<Batch, lanes> factors;
      for (unsigned int l = 0; l < lanes; ++l)
        factors[l] = x[l][j];
      for (std::size_t h = 0; h < height; ++h) {
        const Batch entries = in_register(column[h]);
        for (unsigned int l = 0; l < lanes; ++l)
          sums[l * height + h] += entries * factors[l];
      }
    }
    for (unsigned int l = 0; l < lanes; ++l)
      for (std::size_t h = 0; h < height; ++h)
        store(sums[l * height + h] * double(scale[l]), &y[l][tile * tile_rows + h * lanes]);
  }

  void add(double *__restrict dst) const
  {
    for (std::size_t side = 0, end = n_faces; side < end; ++side)
      for (unsigned int l = 0; l < lanes; ++l)
        if (const std::size_t face = faces[side * lanes + l]; face != invalid_index)
          for_each_piece<size>([&](const auto zero, const std::size_t i) {
            double *sum = dst + face * size + i;
            store(load_like(zero, sum) + load_like(zero, &y[l][side * size + i]), sum);
          });
  }

  /// Tuned for AMD, GCC would load the batch anew for each product.
  static Batch in_register(const Batch &batch)
  {
#if defined(__AVX__) && !defined(__clang__)
    using Raw [[gnu::vector_size(sizeof(Batch))]] = double;
    auto raw = static_cast<Raw>(batch);
    asm("" : "+v"(raw));
    return Batch(raw);
#else
    return batch;
#endif
  }

  static constexpr std::array<double, size> zeros{};
  const std::size_t n_faces, n, n_tiles;
  const double *unpacked = nullptr;

  /// Tile after tile of `tile_rows` rows, each column after column.
  std::array<Batch, most_tiles * height * most_rows> tiles{};
  std::array<Index, 6 * lanes> faces{};
  alignas(Batch) std::array<std::array<double, most_tiles * tile_rows>, lanes> x{}, y{};
};
} // namespace wgmg::internal
