#include "operators/face_product.h"

#include "base/block_size.h"
#include "base/packed.h"
#include "operators/interior.h"
#include "operators/shared_product.h"

// All kernels work on differences, so that a constant gives exactly zero. Where the solution is
// large and nearly flat, as in a highly permeable inclusion, that keeps the digits of the flux.

namespace wgmg::internal
{
namespace
{
struct Arguments
{
  const CellMatrices &matrices;
  const CellLoop &loop;
  const double *src;
  const double *dirichlet_values;
  double *dst;
};

/// One unknown for each face: y_i = sum_j w_ij (x_i - x_j).
template <std::size_t n_faces>
[[gnu::flatten]] void multiply_lowest_order(const Arguments &in)
{
  in.loop.run(in.src, in.dirichlet_values, in.dst, [&](const CellLoop::Access &batch) {
    std::array<Batch, n_faces> x, y;
    batch.read<n_faces, 1>(x.data());
    y.fill(0.0);
    in.matrices.with_face_record(batch.place(), [&](const auto *weights) {
      for (std::size_t i = 1; i < n_faces; ++i)
        for (std::size_t j = 0; j < i; ++j) {
          if constexpr (std::is_same_v<decltype(weights), const Batch *>)
            prefetch(weights + CellMatrices::edge(i, j), 16 * packed_size(n_faces - 1));
          const Batch flow = weights[CellMatrices::edge(i, j)] * (x[i] - x[j]);
          y[i] += flow;
          y[j] -= flow;
        }
    });
    for (Batch &value : y)
      value *= batch.scale();
    batch.add<n_faces, 1>(y.data());
  });
}

/// The same for any number of faces.
void multiply_lowest_order_polytopes(const Arguments &in)
{
  std::vector<Batch> x(in.loop.most_values()), y(x.size());
  in.loop.run(in.src, in.dirichlet_values, in.dst, [&](const CellLoop::Access &batch) {
    batch.read<0, 1>(x.data());
    in.matrices.with_face_record(batch.place(), [&](const auto *weights) {
      for (std::size_t i = 0, n = batch.n_sides(); i < n; ++i) {
        Batch sum = 0.0;
        for (std::size_t j = 0; j < i; ++j, ++weights) {
          prefetch(weights, 48);
          const Batch flow = *weights * (x[i] - x[j]);
          sum += flow;
          y[j] -= flow;
        }
        y[i] = sum;
      }
    });
    for (std::size_t i = 0; i < batch.n_sides(); ++i)
      y[i] *= batch.scale();
    batch.add<0, 1>(y.data());
  });
}

/// Applies the block at row `i` and column `j` of a packed symmetric matrix, and its mirror image.
template <std::size_t face_size, typename Entry>
inline void multiply_block(const Entry *matrix, const std::size_t i, const std::size_t j,
                           const Batch *x, Batch *y)
{
  std::array<Batch, face_size> columns, sums;
  for (std::size_t b = 0; b < face_size; ++b) {
    columns[b] = x[j + b];
    sums[b] = y[j + b];
  }
  for (std::size_t a = 0; a < face_size; ++a) {
    const Entry *row = matrix + packed(i + a, j);
    Batch sum = y[i + a];
    for (std::size_t b = 0; b < face_size; ++b) {
      sum += row[b] * columns[b];
      sums[b] += row[b] * x[i + a];
    }
    y[i + a] = sum;
  }
  std::copy(sums.begin(), sums.end(), y + j);
}

/// multiply_packed(), face by face, which keeps the sums in registers.
template <std::size_t face_size, typename Entry>
inline void multiply_by_faces(const std::size_t n, const Entry *matrix, const Batch *x, Batch *y)
{
  for (std::size_t i = 0; i < n; i += face_size) {
    std::array<Batch, face_size> sums;
    for (std::size_t a = 0; a < face_size; ++a) {
      const Entry *row = matrix + packed(i + a, i);
      sums[a] = row[a] * x[i + a];
      for (std::size_t b = 0; b < a; ++b) {
        sums[a] += row[b] * x[i + b];
        sums[b] += row[b] * x[i + a];
      }
    }
    std::copy(sums.begin(), sums.end(), y + i);
    for (std::size_t j = 0; j < i; j += face_size)
      multiply_block<face_size>(matrix, i, j, x, y);
  }
}

/// Any number of unknowns for each face, which a `face_size` of zero leaves open until run time.
template <std::size_t face_size>
void multiply_higher_order(const Arguments &in)
{
  const std::size_t size = in.matrices.element.face_size;
  std::vector<Batch> x(in.loop.most_values()), y(x.size());
  SharedProduct<std::max<std::size_t>(face_size, 1)> shared(in.matrices.element.n_faces);
  in.loop.run(in.src, in.dirichlet_values, in.dst, [&](const CellLoop::Access &batch) {
    if (face_size > 0 && batch.place().shared && batch.is_plain()) {
      shared.apply(batch, in.matrices.face_record(batch.cells().cells[0]).first);
      return;
    }
    const std::size_t n = batch.n_sides() * size;
    batch.read<0, face_size>(x.data());
    const Batch first_mean = x[0];
    for (std::size_t i = 0; i < n; i += size)
      x[i] -= first_mean;
    in.matrices.with_face_record(batch.place(), [&](const auto *matrix) {
      if constexpr (face_size > 0)
        multiply_by_faces<face_size>(n, matrix, x.data(), y.data());
      else
        multiply_packed(n, matrix, x.data(), y.data());
    });
    const Batch scale = batch.scale();
    for (std::size_t i = 0; i < n; ++i)
      y[i] *= scale;
    batch.add<0, face_size>(y.data());
  });
}
} // namespace

void multiply_faces(const ReducedData &data, const double *src, const double *dirichlet_values,
                    double *dst)
{
  const Arguments in{data.matrices, data.loop, src, dirichlet_values, dst};
  const Element &element = data.matrices.element;
  with_block_size(element.face_size, [&](const auto size) {
    if constexpr (size != 1)
      multiply_higher_order<size>(in);
    else if (element.is_polynomial())
      multiply_lowest_order_polytopes(in);
    else if (element.n_faces == 3)
      multiply_lowest_order<3>(in);
    else if (element.n_faces == 4)
      multiply_lowest_order<4>(in);
    else
      multiply_lowest_order<6>(in);
  });
  const std::size_t n = element.face_size;
  for (const auto &[face, block] : data.added_terms)
    for (std::size_t i = 0; i < n; ++i)
      for (std::size_t j = 0; j < n; ++j)
        dst[face * n + i] += block(i, j) * src[face * n + j];
}

void multiply_reduced(const ReducedData &data, const double *src, double *dst)
{
  multiply_faces(data, src, nullptr, dst);
  if (!data.reaction)
    return;
  auto &[cells, taken, faces] = data.reaction_work;
  cells.assign(data.n_cell_values(), 0.0);
  taken.assign(cells.size(), 0.0);
  faces.resize(data.n_face_values());
  add_extension(data, 1, src, nullptr, cells.data());
  data.reaction->add_mass_product(1, cells.data(), taken.data());
  data.reaction->damp_transposed(taken.data());
  restrict_to_faces(data, taken.data(), faces.data());
  std::transform(faces.begin(), faces.end(), dst, dst, std::plus<>());
}
} // namespace wgmg::internal
