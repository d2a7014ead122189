#include "base/index_map.h"

#include <algorithm>
#include <climits>

namespace wgmg::internal
{
IndexMap::IndexMap(const Communicator &comm, const Index n_owned)
    : comm(comm), owned(n_owned), offsets(comm.offsets(n_owned))
{
}

int IndexMap::owner(const GlobalIndex index) const
{
  return int(std::upper_bound(offsets.begin(), offsets.end(), index) - offsets.begin()) - 1;
}

Index IndexMap::include(const GlobalIndex index)
{
  AssertIndexRange(index, n_global());
  if (index - first() < owned)
    return Index(index - first());
  const auto [entry, is_new] = ghost_numbers.try_emplace(index, n_local());
  if (is_new)
    ghosts.push_back(index);
  return entry->second;
}

void IndexMap::connect()
{
  std::vector<std::vector<Index>> places(comm.size()), wanted(comm.size());
  for (Index g = 0; g < n_ghosts(); ++g) {
    const int rank = owner(ghosts[g]);
    places[rank].push_back(g);
    wanted[rank].push_back(Index(ghosts[g] - offsets[rank]));
  }
  std::vector<std::vector<Index>> asked = comm.exchange(wanted);
  owners.clear();
  readers.clear();
  for (int rank = 0; rank < comm.size(); ++rank) {
    if (!places[rank].empty())
      owners.push_back({rank, std::move(places[rank])});
    if (!asked[rank].empty())
      readers.push_back({rank, std::move(asked[rank])});
  }
}

void IndexMap::add_to_owners(double *values, const std::size_t width) const
{
  GhostExchange exchange(*this, width * sizeof(double));
  exchange.start_add(values + width * owned);
  exchange.finish_add(values);
}

GhostExchange::GhostExchange(const IndexMap &map, const std::size_t bytes_per_item)
    : map(map), bytes(bytes_per_item)
{
}

void GhostExchange::start(const Partners &to, const Partners &from, const void *values)
{
  constexpr int tag = 4102;
  const auto total_bytes = [this](const Partners &partners) {
    std::size_t n = 0;
    for (const IndexMap::Partner &partner : partners)
      n += partner.items.size();
    return n * bytes;
  };
  sent.resize(total_bytes(to));
  received.resize(total_bytes(from));

  AssertThrow(std::max(sent.size(), received.size()) <= std::size_t(INT_MAX),
              dealii::ExcMessage("A ghost exchange of over 2 GB needs more ranks."));
  char *place = received.data();
  for (const auto &[rank, items] : from) {
    MPI_Irecv(place, int(items.size() * bytes), MPI_BYTE, rank, tag, map.comm.get(),
              &requests.emplace_back());
    place += items.size() * bytes;
  }
  place = sent.data();
  for (const auto &[rank, items] : to) {
    for (std::size_t i = 0; i < items.size(); ++i)
      std::memcpy(place + i * bytes, static_cast<const char *>(values) + items[i] * bytes, bytes);
    MPI_Isend(place, int(items.size() * bytes), MPI_BYTE, rank, tag, map.comm.get(),
              &requests.emplace_back());
    place += items.size() * bytes;
  }
}

void GhostExchange::wait()
{
  MPI_Waitall(int(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  requests.clear();
}

void GhostExchange::start_update(const void *owned)
{
  start(map.readers, map.owners, owned);
}

void GhostExchange::finish_update(void *ghosts)
{
  wait();
  const char *place = received.data();
  for (const IndexMap::Partner &partner : map.owners)
    for (const Index item : partner.items) {
      std::memcpy(static_cast<char *>(ghosts) + item * bytes, place, bytes);
      place += bytes;
    }
}

void GhostExchange::start_add(const double *ghosts)
{
  start(map.owners, map.readers, ghosts);
}

void GhostExchange::finish_add(double *owned)
{
  wait();
  const std::size_t width = bytes / sizeof(double);
  const char *place = received.data();
  for (const IndexMap::Partner &partner : map.readers)
    for (const Index item : partner.items)
      for (std::size_t k = 0; k < width; ++k, place += sizeof(double)) {
        double value = 0;
        std::memcpy(&value, place, sizeof(double));
        owned[item * width + k] += value;
      }
}
} // namespace wgmg::internal
