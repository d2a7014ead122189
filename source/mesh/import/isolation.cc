#include "mesh/import/isolation.h"

#include <wgmg/base/errors.h>

#include "mesh/import/mesh_file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <system_error>

namespace wgmg::internal
{
namespace
{
/// The last byte of the child's answer. A child that ends early leaves no answer.
enum Outcome : char
{
  success = 's',
  bad_input = 'i',
  failure = 'f'
};

[[noreturn]] void throw_system_error(const char *what)
{
  throw std::system_error(errno, std::generic_category(), what);
}

/// Keeps the child from acting for its parent, whose MPI has hooks on signals and on exit().
void detach_from_parent()
{
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT})
    std::signal(number, SIG_DFL);
  const rlimit no_core = {0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  std::atexit([] { _exit(0); });

  const int nothing = open("/dev/null", O_RDWR);
  if (nothing >= 0)
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
      dup2(nothing, stream);
}

[[noreturn]] void act_as_child(const MemoryFile &answer,
                               const std::function<std::string()> &work) noexcept
{
  detach_from_parent();
  std::string text;
  char outcome = success;
  try {
    text = work();
  } catch (const InputError &error) {
    text = error.what();
    outcome = bad_input;
  } catch (const std::exception &error) {
    text = error.what();
    outcome = failure;
  }
  try {
    answer.append(text);
    answer.append({&outcome, 1});
  } catch (const std::exception &) {
    _exit(1);
  }
  _exit(0);
}
} // namespace

MemoryFile::MemoryFile() : descriptor(memfd_create("wgmg", MFD_CLOEXEC))
{
  if (descriptor < 0)
    throw_system_error("cannot create a file in memory");
}

MemoryFile::~MemoryFile()
{
  close(descriptor);
}

void MemoryFile::append(std::string_view bytes) const
{
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written >= 0)
      bytes.remove_prefix(written);
    else if (errno != EINTR)
      throw_system_error("cannot write a file in memory");
  }
}

std::string MemoryFile::path() const
{
  return "/proc/self/fd/" + std::to_string(descriptor);
}

std::string run_isolated(const std::string &library, const std::string &path,
                         const std::function<std::string()> &work)
{
  const MemoryFile answer;
  const pid_t child = fork();
  if (child < 0)
    throw_system_error("cannot start a process");
  if (child == 0)
    act_as_child(answer, work);

  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR)
    continue;
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL)
    throw std::runtime_error(path + ": " + library + " was killed, perhaps for lack of memory.");
  if (WIFSIGNALED(status))
    throw InputError(path + ": " + library + " crashed on this file (" +
                     strsignal(WTERMSIG(status)) + ").\nOpen it with " + library +
                     " to find the cause.");

  std::string text = read_whole_file(answer.path());
  if (text.empty())
    throw InputError(path + ": " + library +
                     " quit before it gave a result.\n"
                     "If the file has an Exit command, remove it.");
  if (WEXITSTATUS(status) != 0)
    throw std::runtime_error(path + ": out of memory while " + library +
                             " handed over its result.");
  const char outcome = text.back();
  text.pop_back();
  if (outcome == bad_input)
    throw InputError(text);
  if (outcome != success)
    throw std::runtime_error(path + ": " + library + " failed: " + text);
  return text;
}
} // namespace wgmg::internal
