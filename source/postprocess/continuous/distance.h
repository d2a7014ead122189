#pragma once

#include <wgmg/postprocess/flux.h>

#include "postprocess/continuous/continuous_space.h"
#include "postprocess/continuous/hidden_coefficients.h"

namespace wgmg::internal
{
/// The six entries of W = m J^-1 A J^-T, with which reference gradients give the energy of a cell.
using Metric = std::array<Batch, 6>;

/// The distance of a continuous function s from a weak solution: the square of
/// |A^(1/2) (g - grad s)|, and on Robin faces of |alpha^(-1/2) (the defect of the condition)|. Its
/// vectors hold s less Problem::mean_gradient times the position, and less the contact_steps().
class Distance
{
public:
  /// Collective.
  Distance(const Flux &flux, const ContinuousSpace &space, const Array<double> &steps);

  /// The mean, weighted by their stiffness, of the functions nearest to the solution on each cell.
  const NodeVector &average() const { return averaged; }

  /// Returns the distance of `s`, which must be distributed, and sets minus half its gradient.
  /// Collective.
  double evaluate(const NodeVector &s, NodeVector &residual) const;

  /// y = K x with the stiffness matrix. It distributes x. Collective.
  void multiply(NodeVector &x, NodeVector &y) const;

  /// The diagonal of the matrix of each cell of the batch that starts at cell `first`.
  void cell_diagonal(Index first, Batch *diagonal) const;
  const Metric &mean_metric(const Index first) const { return means[first / lanes]; }

  /// The mass matrix and the load of a Robin face, over the nodes of its side.
  struct RobinFace
  {
    Index cell;
    unsigned int side;
    std::vector<double> matrix, load;
    double offset; ///< the distance of zero
  };

  const ContinuousSpace &space;
  std::vector<RobinFace> robin_faces;
  NodeVector cell_sums; ///< of cell_diagonal()
  NodeVector diagonal;  ///< of the matrix, with the constraints

private:
  void add_robin_faces();

  /// Multiplies reference gradients by W and the weights. Returns their energy.
  Batch weigh(Index first, Batch *gradients) const;

  /// values += factor times the steps.
  void add_steps(const CellBatch &batch, double factor, std::vector<Batch> &values) const;

  const Flux &flux;
  const Array<double> &steps;
  const ReferenceGradient gradient;
  Table diagonals;
  CoefficientMeans hidden;

  std::vector<Metric> means;       ///< for each batch
  std::vector<Metric> at_points;   ///< for the batches on which W varies
  std::vector<std::size_t> starts; ///< of each batch in `at_points`, and last its size
  NodeVector averaged;
};

/// From a Metric to the cell matrix of functions whose `derivatives` along the axes are given at
/// the points of a rule: its diagonal, or else all of it, row after row.
Matrix metric_to_matrix(const std::vector<Matrix> &derivatives, const std::vector<double> &weights,
                        bool only_diagonal);
} // namespace wgmg::internal
