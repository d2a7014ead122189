#include <wgmg/base/errors.h>

#include "app/process/command_line.h"
#include "app/process/machine.h"
#include "app/process/sudden_end.h"
#include "app/run.h"
#include "app/study.h"
#include "base/stopwatch.h"

#include <deal.II/base/mpi.h>

#include <csignal>
#include <iostream>
#include <thread>

using namespace wgmg::internal;

namespace
{
enum ExitStatus
{
  solved = 0,
  other_failure = 1,
  bad_input = 2,
  not_converged = 3
};

struct Failure
{
  ExitStatus status = solved;
  std::string message;
};

template <typename Work>
Failure attempt(const Work &work)
{
  try {
    work();
    return {};
  } catch (const wgmg::InputError &error) {
    return {bad_input, error.what()};
  } catch (const NotConverged &error) {
    return {not_converged, error.what()};
  } catch (const std::bad_alloc &) {
    return {other_failure,
            "the memory ran out.\nUse a coarser mesh, a lower degree or more machines."};
  } catch (const std::exception &error) {
    return {other_failure, error.what()};
  } catch (...) {
    return {other_failure, "a library failed without a message."};
  }
}

void print(const Failure &failure)
{
  std::string text = "error: ";
  for (const char c : failure.message)
    text += c == '\n' ? "\n       " : std::string(1, c);
  std::cerr << text + '\n' << std::flush;
}

/// Foreseen errors are thrown on all ranks, which then meet here, and one reports. A rank that
/// waits in vain has failed alone, and ends the others.
void report(const Failure &failure, const Communicator &meeting)
{
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(meeting.get(), &request);
  const double patience = 3 + 0.1 * std::min(meeting.rank(), 30);
  int all_here = 0;
  for (const Stopwatch watch; all_here == 0 && watch.seconds() < patience;) {
    MPI_Test(&request, &all_here, MPI_STATUS_IGNORE);
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  if (all_here == 0 || meeting.rank() == 0)
    print(failure);
  if (all_here == 0)
    MPI_Abort(MPI_COMM_WORLD, failure.status);
}

/// Spares a run without mpirun the half second in which Open MPI starts a daemon and looks for
/// networks.
void start_mpi_quickly()
{
  for (const char *launcher : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"})
    if (std::getenv(launcher) != nullptr)
      return;
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  // Such runs would all share one folder, which each removes at its end.
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
}
} // namespace

int main(int argc, char **argv)
{
  std::signal(SIGXFSZ, SIG_IGN); // a file past the size limit is then a failed write, and reported
  start_mpi_quickly();
  keep_freed_memory();
  // The libraries behind deal.II would take options such as -h for their own.
  int only_name = 1;
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(only_name, argv, 1);
  const Communicator comm(MPI_COMM_WORLD);
  MPI_Comm meeting = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &meeting);

  const Failure failure = attempt([&] {
    const ExitGuard guard;
    const CommandLine command(argc, argv);
    if (command.answer.empty())
      run_all(command, comm);
    else
      comm.together([&] {
        if (comm.rank() == 0 && !(std::cout << command.answer << std::flush))
          throw std::runtime_error("the standard output cannot be written.");
      });
  });
  if (failure.status != solved)
    report(failure, Communicator(meeting));
  MPI_Comm_free(&meeting);
  return failure.status;
}
