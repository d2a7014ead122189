#include "solver/auxiliary/transfer.h"

namespace wgmg::internal
{
Transfer::Transfer(const CellTable &table, const Element &element, const VertexNumbering &numbering)
    : numbering(numbering), weights(element.corner_projection), n_faces(table.free_faces.n_owned()),
      local(numbering.ground + 1), exchange(numbering.unknowns, sizeof(double))
{
}

/// Calls `work` with the corners of a face, and whether it has one unknown, as constants.
template <typename Work>
void Transfer::with_sizes(const Work &work) const
{
  const auto with_corners = [&](const auto n_corners) {
    if (weights.rows == 1)
      work(n_corners, std::true_type());
    else
      work(n_corners, std::false_type());
  };
  if (weights.columns == 2)
    with_corners(std::integral_constant<std::size_t, 2>());
  else if (weights.columns == 3)
    with_corners(std::integral_constant<std::size_t, 3>());
  else
    with_corners(std::integral_constant<std::size_t, 4>());
}

void Transfer::add_prolongation(double *faces, const double *vertices) const
{
  const Index n_owned = numbering.unknowns.n_owned();
  exchange.start_update(vertices);
  std::copy_n(vertices, n_owned, local.begin());
  local.back() = 0;
  exchange.finish_update(&local[n_owned]);

  with_sizes([&](const auto n_corners, const auto means_only) {
    const double *__restrict in = local.data();
    double *__restrict out = faces;
    const Index *corners = numbering.face_corners.data();
    const std::size_t size = means_only ? 1 : weights.rows;
    for (std::size_t face = 0; face < n_faces; ++face, corners += n_corners) {
      double sum = in[corners[0]];
      for (std::size_t k = 1; k < n_corners; ++k)
        sum += in[corners[k]];
      out[face * size] += sum * (1.0 / n_corners);
      for (std::size_t i = 1; i < size; ++i)
        for (std::size_t k = 0; k < n_corners; ++k)
          out[face * size + i] += weights.values[i * n_corners + k] * in[corners[k]];
    }
  });
}

void Transfer::restrict_to(double *vertices, const double *faces) const
{
  std::fill(local.begin(), local.end(), 0.0);
  with_sizes([&](const auto n_corners, const auto means_only) {
    const double *__restrict in = faces;
    double *__restrict out = local.data();
    const std::size_t size = means_only ? 1 : weights.rows;
    const auto restrict_face = [&](const std::size_t face) {
      const Index *corners = &numbering.face_corners[face * n_corners];
      for (std::size_t k = 0; k < n_corners; ++k) {
        double sum = in[face * size] * (1.0 / n_corners);
        for (std::size_t i = 1; i < size; ++i)
          sum += weights.values[i * n_corners + k] * in[face * size + i];
        out[corners[k]] += sum;
      }
    };
    // Consecutive faces share corners, and each would wait for the sums of the one before.
    constexpr std::size_t streams = 4;
    const std::size_t length = n_faces / streams;
    for (std::size_t face = 0; face < length; ++face)
      for (std::size_t s = 0; s < streams; ++s)
        restrict_face(s * length + face);
    for (std::size_t face = streams * length; face < n_faces; ++face)
      restrict_face(face);
  });

  const Index n_owned = numbering.unknowns.n_owned();
  exchange.start_add(&local[n_owned]);
  std::copy_n(local.begin(), n_owned, vertices);
  exchange.finish_add(vertices);
}
} // namespace wgmg::internal
