#pragma once

#include <wgmg/base/types.h>

#include <mpi.h>

#include <cstring>
#include <functional>
#include <type_traits>
#include <vector>

namespace wgmg::internal
{
/// The collective operations that we need, without deal.II's large headers.
class Communicator
{
public:
  explicit Communicator(MPI_Comm comm = MPI_COMM_SELF);

  MPI_Comm get() const { return comm; }
  int rank() const { return my_rank; }
  int size() const { return n_ranks; }

  double sum(double value) const;
  double max(double value) const;
  double min(double value) const { return -max(-value); }
  GlobalIndex total(GlobalIndex count) const;
  bool any(bool condition) const { return total(condition ? 1 : 0) > 0; }
  void sum(std::vector<double> &values) const;

  /// Where each rank's range starts if it holds `count` items, and last the total.
  std::vector<GlobalIndex> offsets(GlobalIndex count) const;

  /// Sends `outgoing[r]` to rank r. Entry r of the result is what rank r sent here.
  template <typename T>
  std::vector<std::vector<T>> exchange(const std::vector<std::vector<T>> &outgoing) const
  {
    static_assert(std::is_trivially_copyable_v<T>);
    std::vector<Bytes> send;
    send.reserve(outgoing.size());
    for (const std::vector<T> &items : outgoing)
      send.push_back({items.data(), items.size()});
    std::vector<std::vector<T>> incoming(n_ranks);
    exchange_bytes(send, sizeof(T), [&](const int rank, const std::size_t count) -> void * {
      incoming[rank].resize(count);
      return incoming[rank].data();
    });
    return incoming;
  }

  /// The items of all ranks, in the order of the ranks.
  template <typename T>
  std::vector<T> gather_everywhere(const std::vector<T> &own) const
  {
    std::vector<T> all;
    for (const std::vector<T> &from_rank : exchange(std::vector<std::vector<T>>(n_ranks, own)))
      all.insert(all.end(), from_rank.begin(), from_rank.end());
    return all;
  }

  /// Runs `work`, which must not communicate. If it throws on any rank, all ranks throw the error
  /// of the lowest such rank, so that none is left waiting.
  void together(const std::function<void()> &work) const;

private:
  struct Bytes
  {
    const void *data;
    std::size_t count;
  };
  void exchange_bytes(const std::vector<Bytes> &outgoing, std::size_t item_size,
                      const std::function<void *(int, std::size_t)> &make_room) const;

  MPI_Comm comm;
  int my_rank = 0;
  int n_ranks = 1;
};
} // namespace wgmg::internal
