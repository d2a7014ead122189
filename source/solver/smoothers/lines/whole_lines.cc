// A line that a border between ranks cuts is not smoothed, however often its pieces are relaxed. So
// for the time of the sweeps, all rows of such a chain move to one of its ranks.

#include "solver/smoothers/lines/chains.h"
#include "solver/smoothers/sweeps.h"

#include <numeric>
#include <random>

namespace wgmg::internal
{
namespace
{
/// The bid of one piece of a chain. The rank with the highest priority relaxes the whole chain.
struct Claim
{
  double priority;
  GlobalIndex row; ///< one of that piece
};

/// A piece wins with a chance in proportion to its length, which keeps the ranks' work even. Nearby
/// pieces draw the same number, so that neighbouring lines go to the same rank.
Claim make_claim(const IndexMap &map, const Index row, const Index length)
{
  const Index patch = std::clamp<Index>(map.n_owned() / 64, 1, 4096);
  const GlobalIndex seed = map.first() + row / patch * GlobalIndex(patch);
  std::minstd_rand generator(seed * 0x9e3779b97f4a7c15ULL >> 33);
  generator.discard(1);
  return {std::log(double(generator()) / std::minstd_rand::modulus) / length, map.global(row)};
}

/// For each owned row, the global number of a row that stands for its whole chain.
Array<GlobalIndex> find_leaders(const BlockMatrix &matrix)
{
  const IndexMap &map = matrix.indices;
  const Chains chains(matrix);
  std::vector<Claim> claims;
  Array<Index> pieces(map.n_owned());
  for (Index c = 0; c + 1 < chains.start.size(); ++c) {
    const Index begin = chains.start[c], end = chains.start[c + 1];
    claims.push_back(make_claim(map, chains.order[begin], end - begin));
    for (Index k = begin; k < end; ++k)
      pieces[chains.order[k]] = c;
  }

  // A claim crosses one border in each round. A line that crosses more is long enough to be cut.
  constexpr int most_rounds = 16;
  Array<Claim> by_row(map.n_local());
  bool changed = true;
  for (int round = 0; round < most_rounds && map.communicator().any(changed); ++round) {
    for (Index i = 0; i < map.n_owned(); ++i)
      by_row[i] = claims[pieces[i]];
    map.update_ghosts(by_row.data());
    changed = false;
    for (const auto &[row, ghost] : chains.exits)
      if (by_row[ghost].priority > claims[pieces[row]].priority) {
        claims[pieces[row]] = by_row[ghost];
        changed = true;
      }
  }

  Array<GlobalIndex> leaders(map.n_owned());
  for (Index i = 0; i < map.n_owned(); ++i)
    leaders[i] = claims[pieces[i]].row;
  return leaders;
}

/// Sweeps on a matrix whose rows are the rank's own and then those received. A row that has left
/// stays behind as a diagonal block alone, whose result is not used.
class WholeLineSweeps : public Sweeps
{
public:
  explicit WholeLineSweeps(const RowSource &rows)
      : size(rows.block_size()), received(rows.map().communicator(), rows.map().n_owned())
  {
    Array<GlobalIndex> leaders;
    const BlockMatrix moved = [&] {
      const BlockMatrix matrix = BlockMatrix::of(rows);
      leaders = find_leaders(matrix);
      receive_rows(leaders);
      return move_rows(matrix, leaders);
    }();
    // Whole lines make a wide border, and the l1 form would weaken the strong couplings within
    // them.
    constexpr int depth = 3;
    sweeps = sweep_across_ranks(moved, make_line_sweeps, leaders, depth);
    for (Array<double> *vector : {&moved_x, &moved_b, &moved_residual})
      vector->resize(received.n_local() * size);
  }

  void from_zero(double *x, double *residual, const double *b) const override
  {
    send(b, moved_b);
    sweeps->from_zero(moved_x.data(), residual != nullptr ? moved_residual.data() : nullptr,
                      moved_b.data());
    bring_back(moved_x, x);
    if (residual != nullptr)
      bring_back(moved_residual, residual);
  }

  void improve(double *x, const double *b) const override
  {
    send(b, moved_b);
    send(x, moved_x);
    sweeps->improve(moved_x.data(), moved_b.data());
    bring_back(moved_x, x);
  }

private:
  /// Also appends the leaders of the rows received.
  void receive_rows(Array<GlobalIndex> &leaders)
  {
    const Communicator &comm = received.communicator();
    std::vector<std::vector<std::array<GlobalIndex, 2>>> offers(comm.size());
    for (Index i = 0; i < received.n_owned(); ++i)
      if (const int owner = received.owner(leaders[i]); owner != comm.rank()) {
        sent.push_back(i);
        offers[owner].push_back({received.global(i), leaders[i]});
      }
    for (const auto &from_rank : comm.exchange(offers))
      for (const auto &[row, leader] : from_rank) {
        received.include(row);
        leaders.push_back(leader);
      }
    received.connect();
  }

  BlockMatrix move_rows(const BlockMatrix &matrix, const Array<GlobalIndex> &leaders) const
  {
    const Communicator &comm = received.communicator();
    BlockMatrix moved(IndexMap(comm, received.n_local()), size);

    // The new global number of each row and ghost. Doubles hold them exactly.
    Array<double> numbers(received.n_local()), by_column(matrix.indices.n_local());
    std::iota(numbers.begin(), numbers.end(), double(moved.indices.first()));
    bring_back(numbers, by_column.data(), 1);
    matrix.indices.update_ghosts(by_column.data());

    // A row travels as its length, and then the column and the entries of each block.
    std::vector<std::vector<double>> packed_rows(comm.size());
    Row row(size);
    for (Index i = 0; i < matrix.n_rows(); ++i) {
      const int owner = received.owner(leaders[i]);
      row.clear();
      row.add(i, matrix.block(matrix.start[i]));
      if (owner == comm.rank())
        for (std::size_t k = matrix.start[i] + 1; k < matrix.start[i + 1]; ++k)
          row.add(moved.indices.include(GlobalIndex(by_column[matrix.columns[k]])),
                  matrix.block(k));
      else {
        std::vector<double> &out = packed_rows[owner];
        out.push_back(double(matrix.start[i + 1] - matrix.start[i]));
        for (std::size_t k = matrix.start[i]; k < matrix.start[i + 1]; ++k) {
          out.push_back(by_column[matrix.columns[k]]);
          out.insert(out.end(), matrix.block(k), matrix.block(k) + size * size);
        }
      }
      moved.append(row);
    }
    for (const std::vector<double> &in : comm.exchange(packed_rows))
      for (std::size_t place = 0; place < in.size(); moved.append(row)) {
        row.clear();
        for (auto n = std::size_t(in[place++]); n > 0; --n, place += 1 + size * size)
          row.add(moved.indices.include(GlobalIndex(in[place])), &in[place + 1]);
      }
    moved.indices.connect();
    return moved;
  }

  void send(const double *vector, Array<double> &moved) const
  {
    std::copy_n(vector, received.n_owned() * size, moved.begin());
    received.update_ghosts(moved.data(), size);
  }

  void bring_back(Array<double> &moved, double *vector) const { bring_back(moved, vector, size); }

  void bring_back(Array<double> &moved, double *vector, const std::size_t width) const
  {
    for (const Index i : sent)
      std::fill_n(&moved[i * width], width, 0.0);
    received.add_to_owners(moved.data(), width);
    std::copy_n(moved.begin(), received.n_owned() * width, vector);
  }

  const std::size_t size;
  IndexMap received; ///< has them as its ghosts
  std::vector<Index> sent;
  std::unique_ptr<Sweeps> sweeps;
  mutable Array<double> moved_x, moved_b, moved_residual;
};
} // namespace

std::unique_ptr<Sweeps> sweep_lines_across_ranks(const RowSource &rows)
{
  if (rows.map().communicator().size() == 1)
    return make_line_sweeps(rows);
  return std::make_unique<WholeLineSweeps>(rows);
}
} // namespace wgmg::internal
