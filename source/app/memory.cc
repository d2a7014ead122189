#include "app/memory.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "fe/gradient_basis.h"

#include <sys/resource.h>

#include <cmath>
#include <fstream>
#include <limits>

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
  double limit = read_number("/sys/fs/cgroup/memory/memory.limit_in_bytes").value_or(unlimited);
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);)
    if (line.rfind("0::", 0) == 0)
      for (std::string path = line.substr(3) + "/"; !path.empty();) {
        path.erase(path.rfind('/'));
        limit = std::min(limit,
                         read_number("/sys/fs/cgroup" + path + "/memory.max").value_or(unlimited));
      }
  return limit;
}

/// What one rank may still take, if those on its machine take the same.
double free_for_rank(const Communicator &comm)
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

/// The numbers that describe one cell of the chosen element.
struct Sizes
{
  explicit Sizes(const RunSettings &settings)
      : cell{settings.mesh.kind, settings.mesh.dim}, degree(settings.discretization.degree)
  {
    const GradientSpace space = settings.discretization.gradient_space;
    face = double(Polynomials(cell.face(), degree + (space == GradientSpace::bdm ? 1 : 0)).size());
    boundary = face * cell.n_faces();
    interior = double(Polynomials(cell, degree).size());
    gradient = cell.dim * double(Polynomials(cell, degree + 1).size());
    if (space != GradientSpace::bdm)
      gradient =
          boundary + cell.dim * interior * degree / (degree + (cell.is_simplex() ? cell.dim : 1));
  }

  ReferenceCell cell;
  unsigned int degree;
  double face, boundary, interior, gradient;
};

/// Whether most cells will share their matrices, as far as that can be told beforehand.
bool shares_matrices(const RunSettings &settings)
{
  bool constant = settings.problem.material.coefficient.is_constant();
  for (const Region &region : settings.problem.regions)
    constant = constant && region.material.coefficient.is_constant();
  return constant && !settings.mesh.round && settings.mesh.refinements >= 2;
}

std::string gigabytes(const double bytes)
{
  return to_text(bytes < 1e11 ? std::round(bytes / 1e8) / 10 : std::round(bytes / 1e9)) + " GB";
}
} // namespace

double peak_memory()
{
  return 1024 * read_number("/proc/self/status", "VmHWM:").value_or(0);
}

MemoryBudget::MemoryBudget(const RunSettings &settings, const Communicator &comm)
    : settings(settings), n_ranks(comm.size()), available(comm.min(free_for_rank(comm)) * n_ranks)
{
}

double MemoryBudget::unknowns(const double n_cells) const
{
  const Sizes n(settings);
  return n_cells * (n.boundary / 2 + (settings.system == SystemKind::full ? n.interior : 0));
}

double MemoryBudget::bytes(const double n_cells) const
{
  const Sizes n(settings);
  const SolverSettings &solver = settings.solver;
  const bool simplex = n.cell.is_simplex(), flat = n.cell.dim == 2;

  // The bytes of one cell, by phase. Those of deal.II's mesh are measured.
  const double mesh = simplex ? (flat ? 220 : 400) : (flat ? 500 : 1100);
  const double building = simplex ? (flat ? 350 : 620) : 1.2 * mesh;
  const double kept = mesh + (settings.refinement.adaptive && simplex ? 60.0 * n_ranks : 0) +
                      16 * (n.boundary + n.interior);
  const double couplings = n.boundary * n.boundary;
  const double matrices = shares_matrices(settings)
                              ? 0
                              : 4 * couplings + 8 * n.interior * (n.boundary + n.interior / 2);
  double solving = 100 + matrices + 80 * unknowns(1) + (flat || !simplex ? 300 : 80);
  if (solver.smoother != "Jacobi" && solver.smoother != "Chebyshev")
    solving += (solver.smoother == "lines" ? 20 : 5) * couplings;
  if (solver.method == Method::direct || solver.preconditioner == PreconditionerKind::amg ||
      settings.output.matrices)
    solving += 36 * std::pow(unknowns(1) + n.boundary / 2, 2);
  if (solver.method == Method::direct) // the fill of nested dissection
    solving += couplings * (flat ? 5 * std::log2(n_cells + 1) : 25 * std::cbrt(n_cells));
  const double points = double(Polynomials(n.cell, n.degree + 1).size());
  const double traces = double(Polynomials(n.cell.face(), n.degree + 1).size()) * (flat ? 1 : 3);
  const double afterwards =
      16 * n.gradient +
      std::max(4 * (traces + 4) * n.cell.n_faces(), settings.output.fields ? 56 * points + 100 : 0);
  return n_cells * std::max(building, kept + std::max(solving, afterwards));
}

std::string MemoryBudget::shortage(const double n_cells) const
{
  return to_text(n_cells) + " cells and about " + to_text(unknowns(n_cells)) +
         " unknowns, would need about " + gigabytes(bytes(n_cells)) + " of memory, and " +
         gigabytes(available) + " are free.";
}

void MemoryBudget::check_whole_run() const
{
  const RefinementSettings &rules = settings.refinement;
  const double growth = 1 << settings.mesh.dim;
  double n_cells = double(settings.mesh.n_cells()) * std::pow(growth, settings.mesh.refinements);
  const std::string others =
      std::string(settings.solver.method == Method::direct ? ", choose Solver/Method = CG" : "") +
      (settings.discretization.degree > 0 ? ", lower Discretization/Degree" : "") +
      ", or use more machines.";
  if (!(bytes(n_cells) <= available))
    throw InputError("the first mesh, of " + shortage(n_cells) +
                     "\nLower Mesh/Initial refinements or Mesh/Subdivisions" + others);

  for (unsigned int cycle = 1;
       cycle < rules.cycles && !rules.adaptive && rules.target_estimate == 0; ++cycle) {
    // The count leaves out half the boundary faces, and so must not be taken as exact.
    if (rules.maximum_unknowns > 0 && 1.1 * unknowns(n_cells) >= double(rules.maximum_unknowns))
      return;
    n_cells *= growth;
    if (bytes(n_cells) > available)
      throw InputError("the mesh of cycle " + std::to_string(cycle) + ", of " + shortage(n_cells) +
                       "\nLower Refinement/Cycles to " + std::to_string(cycle) + others);
  }
}

std::optional<std::string> MemoryBudget::check_next_cycle(const GlobalIndex n_cells,
                                                          const GlobalIndex n_marked) const
{
  // Keeping a mesh conforming or graded cuts more cells than are marked.
  const double growth = 1 << settings.mesh.dim;
  const bool bisects = settings.refinement.adaptive && settings.mesh.kind == CellKind::simplex;
  const double added = double(n_marked) * (bisects ? settings.mesh.dim : 1.3 * (growth - 1));
  const double next = std::min(double(n_cells) + added, growth * double(n_cells));
  if (bytes(next) <= available)
    return std::nullopt;
  return "The next mesh, of " + shortage(std::round(next));
}
} // namespace wgmg::internal
