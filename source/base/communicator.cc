#include "base/communicator.h"

#include <wgmg/base/errors.h>

#include <numeric>
#include <string>

namespace wgmg::internal
{
Communicator::Communicator(MPI_Comm comm) : comm(comm)
{
  MPI_Comm_rank(comm, &my_rank);
  MPI_Comm_size(comm, &n_ranks);
}

double Communicator::sum(double value) const
{
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, comm);
  return value;
}

double Communicator::max(double value) const
{
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, comm);
  return value;
}

GlobalIndex Communicator::total(GlobalIndex count) const
{
  MPI_Allreduce(MPI_IN_PLACE, &count, 1, MPI_UINT64_T, MPI_SUM, comm);
  return count;
}

void Communicator::sum(std::vector<double> &values) const
{
  MPI_Allreduce(MPI_IN_PLACE, values.data(), int(values.size()), MPI_DOUBLE, MPI_SUM, comm);
}

std::vector<GlobalIndex> Communicator::offsets(const GlobalIndex count) const
{
  std::vector<GlobalIndex> starts(n_ranks + 1, 0);
  MPI_Allgather(&count, 1, MPI_UINT64_T, &starts[1], 1, MPI_UINT64_T, comm);
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  return starts;
}

void Communicator::exchange_bytes(const std::vector<Bytes> &outgoing, const std::size_t item_size,
                                  const std::function<void *(int, std::size_t)> &make_room) const
{
  constexpr int tag = 4101;
  std::vector<int> n_sent(n_ranks), n_received(n_ranks);
  for (int r = 0; r < n_ranks; ++r)
    n_sent[r] = int(outgoing[r].count);
  MPI_Alltoall(n_sent.data(), 1, MPI_INT, n_received.data(), 1, MPI_INT, comm);

  MPI_Datatype item = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(int(item_size), MPI_BYTE, &item);
  MPI_Type_commit(&item);
  std::vector<MPI_Request> requests;
  for (int r = 0; r < n_ranks; ++r)
    if (n_received[r] > 0)
      MPI_Irecv(make_room(r, n_received[r]), n_received[r], item, r, tag, comm,
                &requests.emplace_back());
  for (int r = 0; r < n_ranks; ++r)
    if (n_sent[r] > 0)
      MPI_Isend(outgoing[r].data, n_sent[r], item, r, tag, comm, &requests.emplace_back());
  MPI_Waitall(int(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  MPI_Type_free(&item);
}

void Communicator::together(const std::function<void()> &work) const
{
  if (n_ranks == 1) {
    work();
    return;
  }
  // The first character tells the kind of error.
  std::string report;
  try {
    work();
  } catch (const InputError &error) {
    report = std::string("i") + error.what();
  } catch (const std::bad_alloc &) {
    report = "m";
  } catch (const std::exception &error) {
    report = std::string("e") + error.what();
  }
  int failed = report.empty() ? n_ranks : my_rank;
  MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MIN, comm);
  if (failed == n_ranks)
    return;

  int length = int(report.size());
  MPI_Bcast(&length, 1, MPI_INT, failed, comm);
  report.resize(length);
  MPI_Bcast(report.data(), length, MPI_CHAR, failed, comm);
  if (report[0] == 'i')
    throw InputError(report.substr(1));
  if (report[0] == 'm')
    throw std::bad_alloc();
  throw std::runtime_error(report.substr(1));
}
} // namespace wgmg::internal
