#include "base/stopwatch.h"
#include "mesh/cell_limit.h"
#include "mesh/distributed_mesh.h"
#include "mesh/simplex/bisection.h"
#include "mesh/simplex/part_triangulation.h"
#include "mesh/simplex/subdivision.h"

#include <algorithm>

namespace wgmg::internal
{
namespace
{
/// Every rank keeps the same compact mesh. The mesh to solve on is that one subdivided `levels`
/// times, of which each rank makes only its own part. Its cells are numbered along the curve, and
/// each rank owns an equal range.
template <int dim>
class SimplexMesh : public DistributedMesh<dim>
{
public:
  SimplexMesh(const CoarseMesh &coarse, MPI_Comm comm)
      : DistributedMesh<dim>(comm), origins(origins_of<dim>(coarse)),
        whole(compact_mesh<dim>(coarse)), is_periodic(!coarse.periodic.empty())
  {
    if constexpr (dim == 3)
      choose_inner_diagonals(whole);
    sort_along_curve(whole);
    for (unsigned int i = 0; i < coarse.refinements; ++i)
      add_level();
    build();
  }

  const dealii::Triangulation<dim, dim> &triangulation() const override { return *built; }
  Ancestry ancestry() const override { return own_ancestry; }
  GlobalIndex n_cells() const override { return starts.back(); }
  std::size_t n_own_cells() const override { return own_end() - own_begin(); }

  void refine_uniformly() override
  {
    built.reset();
    // Switching between the two rules would let the shapes decay.
    if (is_bisected)
      bisect_whole(std::vector<std::uint8_t>(whole.cells.size(), dim));
    else
      add_level();
    build();
  }

  void refine(const std::vector<bool> &marked) override
  {
    check_cell_count(double(n_cells()));
    built.reset();
    bisect_whole(this->communicator.gather_everywhere(
        std::vector<std::uint8_t>(marked.begin(), marked.end())));
    build();
  }

private:
  GlobalIndex own_begin() const { return starts[this->communicator.rank()]; }
  GlobalIndex own_end() const { return starts[this->communicator.rank() + 1]; }

  /// A small mesh is subdivided whole and sorted anew, so that the borders between the ranks need
  /// not follow the slanted faces of a few coarse cells.
  void add_level()
  {
    constexpr std::size_t small = 1U << 15;
    if (whole.cells.size() << dim > small) {
      ++levels;
      return;
    }
    subdivide(whole);
    sort_along_curve(whole);
  }

  void bisect_whole(std::vector<std::uint8_t> times)
  {
    this->communicator.together([&] {
      for (; levels > 0; --levels)
        subdivide(whole);
      if (!is_bisected)
        mark_longest_edges(whole, is_periodic);
      is_bisected = true;
      bisect(whole, std::move(times));
    });
  }

  void build()
  {
    starts =
        equal_ranges(GlobalIndex(whole.cells.size()) << dim * levels, this->communicator.size());

    Part<dim> part;
    this->communicator.together(
        [&] { part = extract_part(whole, levels, own_begin(), own_end()); });
    const Stopwatch watch;
    built = make_triangulation(part, origins, starts, this->communicator.get());
    this->triangulation_seconds = watch.seconds();
    own_ancestry = std::move(part.ancestry);
  }

  std::vector<Origin<dim>> origins;
  CompactMesh<dim> whole;
  const bool is_periodic;
  unsigned int levels = 0;
  bool is_bisected = false;

  std::vector<GlobalIndex> starts; ///< of each rank's cells, and last their number
  std::shared_ptr<const dealii::Triangulation<dim, dim>> built;
  Ancestry own_ancestry;
};
} // namespace

template <int dim>
std::unique_ptr<DistributedMesh<dim>> distribute_simplices(const CoarseMesh &mesh, MPI_Comm comm)
{
  return std::make_unique<SimplexMesh<dim>>(mesh, comm);
}

template std::unique_ptr<DistributedMesh<2>> distribute_simplices(const CoarseMesh &, MPI_Comm);
template std::unique_ptr<DistributedMesh<3>> distribute_simplices(const CoarseMesh &, MPI_Comm);
} // namespace wgmg::internal
