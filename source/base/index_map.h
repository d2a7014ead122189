#pragma once

#include "base/communicator.h"

#include <deal.II/base/exceptions.h>

#include <unordered_map>

namespace wgmg::internal
{
/// How items (faces, auxiliary unknowns, rows) are spread over the ranks. Each rank owns one range
/// of global indices. Locally the owned items come first, and then the ghosts, in any order.
///
/// Unlike dealii::Utilities::MPI::Partitioner, it moves several numbers of any type for each item,
/// and ghosts can be appended without renumbering those that are there.
class IndexMap
{
public:
  IndexMap() = default;

  /// A map without ghosts. Collective.
  IndexMap(const Communicator &comm, Index n_owned);

  const Communicator &communicator() const { return comm; }
  Index n_owned() const { return owned; }
  Index n_ghosts() const { return Index(ghosts.size()); }
  Index n_local() const { return owned + n_ghosts(); }
  GlobalIndex first() const { return offsets[comm.rank()]; }
  GlobalIndex n_global() const { return offsets.back(); }
  int owner(GlobalIndex index) const;

  GlobalIndex global(const Index local) const
  {
    AssertIndexRange(local, n_local());
    return local < owned ? first() + local : ghosts[local - owned];
  }

  /// The local index of an item, which becomes a ghost if it is new here. After new ghosts, all
  /// ranks must call connect().
  Index include(GlobalIndex index);

  /// Tells the owners which items are ghosts here. Collective.
  void connect();

  /// Copies the `width` values of each owned item to its ghosts, which follow in the same array.
  template <typename T>
  void update_ghosts(T *values, std::size_t width = 1) const;

  /// Adds the values of ghosts to those of their owners.
  void add_to_owners(double *values, std::size_t width = 1) const;

private:
  friend class GhostExchange;

  /// The items that are exchanged with one rank.
  struct Partner
  {
    int rank;
    std::vector<Index> items;
  };

  Communicator comm;
  Index owned = 0;
  std::vector<GlobalIndex> offsets = {0, 0};
  std::vector<GlobalIndex> ghosts;
  std::unordered_map<GlobalIndex, Index> ghost_numbers;
  std::vector<Partner> owners;  ///< items count from the first ghost
  std::vector<Partner> readers; ///< items are owned
};

/// One exchange at a time between owners and ghosts, which other work can overlap.
class GhostExchange
{
public:
  GhostExchange(const IndexMap &map, std::size_t bytes_per_item);

  void start_update(const void *owned);
  void finish_update(void *ghosts);

  void start_add(const double *ghosts);
  void finish_add(double *owned);

private:
  using Partners = std::vector<IndexMap::Partner>;
  void start(const Partners &to, const Partners &from, const void *values);
  void wait();

  const IndexMap &map;
  std::size_t bytes;
  std::vector<char> sent, received;
  std::vector<MPI_Request> requests;
};

template <typename T>
void IndexMap::update_ghosts(T *values, const std::size_t width) const
{
  GhostExchange exchange(*this, width * sizeof(T));
  exchange.start_update(values);
  exchange.finish_update(values + width * owned);
}
} // namespace wgmg::internal
