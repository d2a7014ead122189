#include "app/process/sudden_end.h"

#include <semaphore.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <iostream>
#include <thread>
#include <utility>

namespace wgmg::internal
{
namespace
{
constexpr std::array signals = {SIGINT, SIGTERM, SIGHUP};

std::atomic<bool> is_guarded = false;
std::atomic<int> caught = 0;
sem_t wake;

/// Never destroyed, so that exit() finds it whole.
struct Watch
{
  std::function<void(RunStatus)> last_words;
  std::thread thread;
} *watch = nullptr;

void on_signal(const int number)
{
  caught = number;
  sem_post(&wake);
}

void on_exit_call()
{
  if (!is_guarded)
    return;
  std::cout.flush();
  std::cerr << "error: a library ended the run before it was done.\n"
               "       If Solver/AMG settings is set, one of its choices, such as METIS, may not "
               "work in this Trilinos.\n";
  if (watch != nullptr)
    watch->last_words(RunStatus::failed);
  _exit(1);
}

void wait_for_signal()
{
  while (sem_wait(&wake) != 0)
    continue;
  if (caught == 0)
    return;
  watch->last_words(RunStatus::interrupted);
  std::signal(caught, SIG_DFL);
  kill(getpid(), caught);
}
} // namespace

ExitGuard::ExitGuard()
{
  is_guarded = true;
  std::atexit(on_exit_call);
}

ExitGuard::~ExitGuard()
{
  is_guarded = false;
}

SuddenEnd::SuddenEnd(std::function<void(RunStatus)> last_words)
{
  sem_init(&wake, 0, 0);
  watch = new Watch{std::move(last_words), std::thread(wait_for_signal)};
  for (const int number : signals)
    if (std::signal(number, on_signal) == SIG_IGN) // as under nohup
      std::signal(number, SIG_IGN);
}

SuddenEnd::~SuddenEnd()
{
  for (const int number : signals)
    if (std::signal(number, SIG_DFL) == SIG_IGN)
      std::signal(number, SIG_IGN);
  sem_post(&wake);
  watch->thread.join();
  delete std::exchange(watch, nullptr);
}
} // namespace wgmg::internal
