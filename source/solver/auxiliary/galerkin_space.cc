#include "solver/auxiliary/galerkin_space.h"

#include "base/lists.h"
#include "operators/face_rows.h"

namespace wgmg::internal
{
namespace
{
class SparseTransfer : public Transfer
{
public:
  SparseTransfer(FaceProlongation &&prolongation, const std::size_t n_faces, const std::size_t size)
      : p(std::move(prolongation)), n_faces(n_faces), size(size), local(p.unknowns.n_local()),
        exchange(p.unknowns, sizeof(double))
  {
  }

  void add_prolongation(double *faces, const double *auxiliary) const override
  {
    exchange.start_update(auxiliary);
    std::copy_n(auxiliary, p.unknowns.n_owned(), local.begin());
    exchange.finish_update(local.data() + p.unknowns.n_owned());
    for_each_weight([&](const std::size_t i, const Index column, const double weight) {
      faces[i] += weight * local[column];
    });
  }

  void restrict_to(double *auxiliary, const double *faces) const override
  {
    std::fill(local.begin(), local.end(), 0.0);
    for_each_weight([&](const std::size_t i, const Index column, const double weight) {
      local[column] += weight * faces[i];
    });
    exchange.start_add(local.data() + p.unknowns.n_owned());
    std::copy_n(local.begin(), p.unknowns.n_owned(), auxiliary);
    exchange.finish_add(auxiliary);
  }

private:
  template <typename Visit>
  void for_each_weight(const Visit &visit) const
  {
    for (std::size_t face = 0; face < n_faces; ++face)
      for (std::size_t k = p.start[face]; k < p.start[face + 1]; ++k)
        for (std::size_t a = 0; a < size; ++a)
          visit(face * size + a, p.columns[k], p.weights[k * size + a]);
  }

  const FaceProlongation p;
  const std::size_t n_faces, size;
  mutable Array<double> local;
  mutable GhostExchange exchange;
};

/// The rows of A P that P^T reads, from the rank's own cells.
SparseMatrix times_prolongation(const FaceRows &rows, const FaceProlongation &p)
{
  const std::size_t size = rows.block_size();
  SparseMatrix product;
  Row row(size);
  RowSums sums(p.unknowns.n_local());
  for (Index face = 0; face < rows.map().n_local(); ++face) {
    rows.get_row(face, row);
    for (std::size_t a = 0; a < size; ++a) {
      bool is_read = false;
      for (std::size_t k = p.start[face]; k < p.start[face + 1]; ++k)
        is_read = is_read || p.weights[k * size + a] != 0;
      for (std::size_t j = 0; j < row.size() && is_read; ++j)
        for (std::size_t k = p.start[row.column(j)]; k < p.start[row.column(j) + 1]; ++k) {
          const double *weights = &p.weights[k * size];
          sums.add(p.columns[k],
                   std::inner_product(weights, weights + size, row.block(j) + a * size, 0.0));
        }
      const std::size_t first = product.start.back();
      product.columns.resize(first + sums.n_terms());
      product.values.resize(first + sums.n_terms());
      product.start.push_back(
          first + sums.take(product.columns.data() + first, product.values.data() + first));
    }
  }
  return product;
}
} // namespace

void fetch_ghost_rows(const IndexMap &faces, const std::size_t size, FaceProlongation &p)
{
  const Communicator &comm = faces.communicator();
  std::vector<std::vector<GlobalIndex>> requests(comm.size());
  for (Index face = faces.n_owned(); face < faces.n_local(); ++face)
    requests[faces.owner(faces.global(face))].push_back(faces.global(face));
  requests = comm.exchange(requests);
  std::vector<std::vector<double>> rows(
      comm.size()); // each a count, and its columns with their weights
  for (int rank = 0; rank < comm.size(); ++rank)
    for (const GlobalIndex number : requests[rank]) {
      const std::size_t face = number - faces.first();
      rows[rank].push_back(double(p.start[face + 1] - p.start[face]));
      for (std::size_t k = p.start[face]; k < p.start[face + 1]; ++k) {
        rows[rank].push_back(double(p.unknowns.global(p.columns[k])));
        rows[rank].insert(rows[rank].end(), &p.weights[k * size], &p.weights[k * size] + size);
      }
    }
  rows = comm.exchange(rows);
  std::vector<const double *> next(comm.size());
  std::transform(rows.begin(), rows.end(), next.begin(),
                 [](const auto &row) { return row.data(); });
  for (Index face = faces.n_owned(); face < faces.n_local(); ++face) {
    const double *&entry = next[faces.owner(faces.global(face))];
    for (auto count = std::size_t(*entry++); count > 0; --count, entry += size) {
      p.columns.push_back(p.unknowns.include(GlobalIndex(*entry++)));
      p.weights.insert(p.weights.end(), entry, entry + size);
    }
    p.start.push_back(p.columns.size());
  }
  p.unknowns.connect();
}

AuxiliaryData make_galerkin_space(const ReducedOperator &system, FaceProlongation prolongation,
                                  const SparseMatrix &added)
{
  FaceProlongation p = std::move(prolongation);
  const FaceRows rows(system.data());
  const std::size_t size = rows.block_size();
  fetch_ghost_rows(rows.map(), size, p);
  const SparseMatrix product = times_prolongation(rows, p);
  const Lists readers =
      transposed(rows.map().n_local(), p.unknowns.n_local(), [&](const Index face) {
        return Indices{p.columns.data() + p.start[face], Index(p.start[face + 1] - p.start[face])};
      });

  AuxiliaryData space;
  space.matrix.indices = p.unknowns;
  RowBuilder builder(space.matrix, p.unknowns.n_local());
  const auto add_row = [&](const SparseMatrix &matrix, const std::size_t i, const double factor) {
    if (const std::size_t first = matrix.start[i]; matrix.start[i + 1] > first && factor != 0)
      builder.add<1>(matrix.start[i + 1] - first, &matrix.columns[first], &matrix.values[first],
                     factor);
  };
  for (Index unknown = 0; unknown < p.unknowns.n_local(); ++unknown) {
    for (const Index face : readers[unknown]) {
      const std::size_t k =
          std::find(&p.columns[p.start[face]], p.columns.data() + p.start[face + 1], unknown) -
          p.columns.data();
      for (std::size_t a = 0; a < size; ++a)
        add_row(product, face * size + a, p.weights[k * size + a]);
    }
    if (unknown < added.n_rows())
      add_row(added, unknown, 1);
    builder.close_row();
  }
  space.matrix.sum_over_ranks();
  space.transfer = std::make_unique<SparseTransfer>(std::move(p), rows.map().n_owned(), size);
  return space;
}
} // namespace wgmg::internal
