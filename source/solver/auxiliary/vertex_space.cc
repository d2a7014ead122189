#include "solver/auxiliary/auxiliary_data.h"
#include "solver/auxiliary/galerkin_space.h"
#include "solver/auxiliary/vertex_matrix.h"

#include <algorithm>

namespace wgmg::internal
{
namespace
{
/// Projects the P1 or Q1 function with the given corner values onto each face.
class VertexTransfer : public Transfer
{
public:
  VertexTransfer(const WeakSpaceBase &space, VertexNumbering &&numbering)
      : unknowns(std::move(numbering.unknowns)), face_corners(std::move(numbering.face_corners)),
        weights(space.element().corner_projection), n_faces(space.table().free_faces.n_owned()),
        local(numbering.dirichlet + 1), exchange(unknowns, sizeof(double))
  {
  }

  void add_prolongation(double *faces, const double *vertices) const override;
  void restrict_to(double *vertices, const double *faces) const override;

private:
  template <typename Work>
  void with_sizes(const Work &work) const;

  const IndexMap unknowns;
  const Array<Index> face_corners;
  const Matrix &weights;
  const std::size_t n_faces;

  /// The owned unknowns, the ghosts and the Dirichlet unknown.
  mutable Array<double> local;
  mutable GhostExchange exchange;
};

/// Calls `work` with the corners of a face, and whether it has one unknown, as constants.
template <typename Work>
void VertexTransfer::with_sizes(const Work &work) const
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

void VertexTransfer::add_prolongation(double *faces, const double *vertices) const
{
  const Index n_owned = unknowns.n_owned();
  exchange.start_update(vertices);
  std::copy_n(vertices, n_owned, local.begin());
  local.back() = 0;
  exchange.finish_update(&local[n_owned]);

  with_sizes([&](const auto n_corners, const auto means_only) {
    const double *__restrict in = local.data();
    double *__restrict out = faces;
    const Index *corners = face_corners.data();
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

void VertexTransfer::restrict_to(double *vertices, const double *faces) const
{
  std::fill(local.begin(), local.end(), 0.0);
  with_sizes([&](const auto n_corners, const auto means_only) {
    const double *__restrict in = faces;
    double *__restrict out = local.data();
    const std::size_t size = means_only ? 1 : weights.rows;
    const auto restrict_face = [&](const std::size_t face) {
      const Index *corners = &face_corners[face * n_corners];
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

  const Index n_owned = unknowns.n_owned();
  exchange.start_add(&local[n_owned]);
  std::copy_n(local.begin(), n_owned, vertices);
  exchange.finish_add(vertices);
}
} // namespace

AuxiliaryData make_vertex_space(const ReducedOperator &system, const SolverPlan &plan)
{
  if (system.space().table().polytopes) {
    SparseMatrix hourglass_terms;
    FaceProlongation prolongation = vertex_fit(system, &hourglass_terms);
    return make_galerkin_space(system, std::move(prolongation), hourglass_terms);
  }
  VertexNumbering numbering(system.data(), plan);
  AuxiliaryData space;
  space.matrix = vertex_matrix(system.data(), numbering);
  space.vertices = std::move(numbering.vertices);
  space.n_split = numbering.n_split;
  space.transfer = std::make_unique<VertexTransfer>(system.space(), std::move(numbering));
  return space;
}
} // namespace wgmg::internal
