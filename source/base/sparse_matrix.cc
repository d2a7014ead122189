#include "base/sparse_matrix.h"

namespace wgmg::internal
{
void RowSums::grow(const std::size_t least)
{
  capacity = 2 * least;
  term_columns.resize(capacity);
  term_values.resize(capacity);
}

void Row::grow(const std::size_t least)
{
  capacity = 2 * least + 8;
  columns.resize(capacity);
  values.resize(capacity * block_entries);
}

SummedRows::SummedRows(const RowSource &part) : part(part), columns(part.map())
{
  const Communicator &comm = columns.communicator();
  const std::size_t block_entries = part.block_size() * part.block_size();
  std::vector<std::vector<std::array<GlobalIndex, 2>>> places(comm.size());
  std::vector<std::vector<double>> values(comm.size());
  Row row(part.block_size());
  for (Index i = columns.n_owned(); i < columns.n_local(); ++i) {
    part.get_row(i, row);
    const int owner = columns.owner(columns.global(i));
    for (std::size_t k = 0; k < row.size(); ++k) {
      places[owner].push_back({columns.global(i), columns.global(row.column(k))});
      values[owner].insert(values[owner].end(), row.block(k), row.block(k) + block_entries);
    }
  }

  for (const std::vector<double> &from_rank : comm.exchange(values))
    received_values.insert(received_values.end(), from_rank.begin(), from_rank.end());
  if (!received_values.empty())
    first_received.assign(columns.n_owned(), invalid_index);
  for (const auto &from_rank : comm.exchange(places))
    for (const auto &[i, j] : from_rank) {
      Index &first = first_received[i - columns.first()];
      received.push_back({columns.include(j), first});
      first = Index(received.size() - 1);
    }
  columns.connect();
}

void SummedRows::get_row(const Index i, Row &row) const
{
  part.get_row(i, row);
  if (!first_received.empty())
    for (Index k = first_received[i]; k != invalid_index; k = received[k].next)
      row.add(received[k].column, &received_values[k * block_size() * block_size()]);
}

SparseMatrix::SparseMatrix(const RowSource &rows, const std::size_t capacity)
    : indices(rows.map()), columns(capacity), values(capacity)
{
  const IndexMap &blocks = rows.map();
  const std::size_t n = rows.block_size();
  if (n > 1) {
    indices = IndexMap(blocks.communicator(), Index(blocks.n_owned() * n));
    for (std::size_t i = blocks.n_owned() * n; i < blocks.n_local() * n; ++i)
      indices.include(blocks.global(Index(i / n)) * n + i % n);
    indices.connect();
  }
  start.reserve(indices.n_owned() + 1);
  Row row(n);
  std::size_t next = 0;
  for (Index i = 0; i < blocks.n_owned(); ++i) {
    rows.get_row(i, row);
    if (next + row.size() * n * n > columns.size()) {
      columns.resize(2 * (next + row.size() * n * n));
      values.resize(columns.size());
    }
    for (std::size_t a = 0; a < n; ++a, start.push_back(next))
      for (std::size_t k = 0; k < row.size(); ++k)
        for (std::size_t b = a; b < a + n; ++b, ++next) { // so that the diagonal comes first
          const std::size_t column = b < n ? b : b - n;
          columns[next] = Index(row.column(k) * n + column);
          values[next] = row.block(k)[a * n + column];
        }
  }
  columns.resize(next);
  values.resize(next);
}

void SparseMatrix::get_row(const Index i, Row &row) const
{
  AssertIndexRange(i, n_rows());
  const std::size_t first = start[i], n = start[i + 1] - first;
  row.assign(n, [&](Index *to_columns, double *to_values) {
    std::copy_n(&columns[first], n, to_columns);
    std::copy_n(&values[first], n, to_values);
    return n;
  });
}

void SparseMatrix::sum_over_ranks()
{
  if (indices.communicator().size() > 1)
    *this = SparseMatrix(SummedRows(*this), columns.size() + columns.size() / 8);
}

void SparseMatrix::pin()
{
  if (indices.first() == 0 && indices.n_owned() > 0)
    values[0] *= 2;
}
} // namespace wgmg::internal
