// A library for LD_PRELOAD that counts what a rank sends to single other ranks, from our code and
// from Trilinos alike, and prints it when MPI ends.

#include <mpi.h>

#include <cstdio>

namespace
{
long long bytes = 0, messages = 0;

void count(const int n, MPI_Datatype type)
{
  int size = 0;
  PMPI_Type_size(type, &size);
  bytes += static_cast<long long>(n) * size;
  ++messages;
}
} // namespace

extern "C" {
int MPI_Send(const void *data, int n, MPI_Datatype type, int to, int tag, MPI_Comm comm)
{
  count(n, type);
  return PMPI_Send(data, n, type, to, tag, comm);
}

int MPI_Rsend(const void *data, int n, MPI_Datatype type, int to, int tag, MPI_Comm comm)
{
  count(n, type);
  return PMPI_Rsend(data, n, type, to, tag, comm);
}

int MPI_Isend(const void *data, int n, MPI_Datatype type, int to, int tag, MPI_Comm comm,
              MPI_Request *request)
{
  count(n, type);
  return PMPI_Isend(data, n, type, to, tag, comm, request);
}

int MPI_Finalize()
{
  std::printf("sent %lld bytes in %lld messages\n", bytes, messages);
  std::fflush(stdout);
  return PMPI_Finalize();
}
}
