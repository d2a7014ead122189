#include "app/process/machine.h"

#include <malloc.h>
#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <optional>

namespace wgmg::internal
{
namespace
{
constexpr double unlimited = std::numeric_limits<double>::infinity();

/// The number that follows `key` in a file of the kernel, or starts it if the key is empty.
std::optional<double> read_number(const std::string &path, const std::string &key = "")
{
  std::ifstream file(path);
  for (std::string word; !key.empty() && file >> word && word != key;)
    ;
  double number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

/// The limit of the control group that the process runs in, as in a container or a batch job.
double group_limit()
{
  double limit = unlimited;
  const auto read_up = [&](const std::string &root, std::string path, const std::string &file) {
    for (path += "/"; !path.empty();) {
      path.erase(path.rfind('/'));
      limit = std::min(limit, read_number(root + path + file).value_or(unlimited));
    }
  };
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);)
    if (line.rfind("0::", 0) == 0)
      read_up("/sys/fs/cgroup", line.substr(3), "/memory.max");
    else if (const std::size_t at = line.find(":memory:"); at != std::string::npos) // version 1
      read_up("/sys/fs/cgroup/memory", line.substr(at + 8), "/memory.limit_in_bytes");
  return limit;
}
} // namespace

double peak_memory()
{
  return 1024 * read_number("/proc/self/status", "VmHWM:").value_or(0);
}

double free_memory(const Communicator &comm)
{
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(comm.get(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  const int n_sharing = Communicator(machine).size();
  MPI_Comm_free(&machine);

  const double free = 1024 * read_number("/proc/meminfo", "MemAvailable:").value_or(unlimited);
  double share = std::min(free / n_sharing, group_limit() / n_sharing - peak_memory());
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    // Arrays reserve more addresses than they touch.
    const double used = 1024 * read_number("/proc/self/status", "VmSize:").value_or(0);
    share = std::min(share, (double(limit.rlim_cur) - used) / 1.5);
  }
  return std::max(share, 0.0);
}

void keep_freed_memory()
{
#ifdef M_MMAP_MAX
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, std::numeric_limits<int>::max());
#endif
}
} // namespace wgmg::internal
