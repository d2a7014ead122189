#include <wgmg/base/errors.h>
#include <wgmg/mesh/editing.h>

#include "mesh/cell_limit.h"
#include "mesh/curve_order.h"
#include "mesh/distributed_mesh.h"
#include "mesh/polytope/family.h"
#include "mesh/polytope/partition.h"
#include "mesh/polytope/plane_bisection.h"
#include "mesh/polytope/soundness.h"

namespace wgmg::internal
{
namespace
{
CoarseMesh in_curve_order(const CoarseMesh &mesh)
{
  const Sides sides(mesh);
  const Topology &old = topology_of(mesh);
  CoarseMesh ordered = polytopes_like(mesh);
  ordered.cells.reserve(mesh.cells.size());
  ordered.side_starts.reserve(mesh.side_starts.size());
  std::vector<Index> numbers(sides.size());
  for (const Index cell : curve_order(mesh.vertices, mesh.n_cells(),
                                      [&](const Index c) { return sides.corners(c); })) {
    for (Index side = sides.first(cell); side < sides.first(cell + 1); ++side) {
      numbers[side] = Index(ordered.side_starts.size() - 1);
      const Indices loop = side_loop(mesh, side);
      ordered.cells.insert(ordered.cells.end(), loop.begin(), loop.end());
      ordered.side_starts.push_back(Index(ordered.cells.size()));
    }
    ordered.first_sides.push_back(Index(ordered.side_starts.size() - 1));
    ordered.material_ids.push_back(mesh.material_ids[cell]);
  }
  ordered.vertices = mesh.vertices;
  compact_vertices(ordered);

  Topology topology = {std::vector<Index>(sides.size(), invalid_index), {}, {}};
  for (Index side = 0; side < sides.size(); ++side)
    if (old.across[side] != invalid_index)
      topology.across[numbers[side]] = numbers[old.across[side]];
  for (const auto &[side, id] : old.boundary)
    topology.boundary.emplace_back(numbers[side], id);
  for (const auto &[side, id] : old.inner)
    topology.inner.emplace_back(std::min(numbers[side], numbers[old.across[side]]), id);
  set_topology(ordered, std::move(topology));
  return ordered;
}

/// Every rank holds and refines the whole mesh, so the cells do not depend on the number of ranks.
template <int dim>
class PolytopeMesh : public DistributedMesh<dim>
{
public:
  PolytopeMesh(const CoarseMesh &coarse, MPI_Comm comm)
      : DistributedMesh<dim>(comm), shape(shape_of(coarse))
  {
    partition.communicator = this->communicator;
    if (shape || seems_sound(coarse))
      take(coarse);
    else {
      const auto name = [&](const Index cell) { return describe_cell(coarse, cell); };
      CoarseMesh mended = coarse;
      orient_polytopes(mended, name);
      check_polytope_neighbours(mended, name);
      take(mended);
    }
    refine_uniformly(coarse.refinements);
  }

  const dealii::Triangulation<dim, dim> &triangulation() const override
  {
    throw InputError("a mesh of polytopes has no dealii::Triangulation.\n"
                     "Ask for simplices in ShapeSettings::cells or ImportSettings::cells.");
  }

  const PolytopePartition *polytopes() const override { return &partition; }
  Ancestry ancestry() const override { return {{}, {0}, {}}; }
  GlobalIndex n_cells() const override { return partition.mesh.n_cells(); }
  std::size_t n_own_cells() const override { return partition.end() - partition.begin(); }
  void refine_uniformly() override { refine_uniformly(1); }

  void refine(const std::vector<bool> &marked) override
  {
    std::vector<Index> own;
    for (Index k = 0; k < marked.size(); ++k)
      if (marked[k])
        own.push_back(partition.begin() + k);
    if (const std::vector<Index> all = this->communicator.gather_everywhere(own); !all.empty()) {
      shape.reset();
      take(bisect_by_planes(partition.mesh, all, 1));
    }
  }

private:
  void refine_uniformly(const unsigned int times)
  {
    if (times == 0)
      return;
    check_polytope_count(std::ldexp(double(partition.mesh.cells.size()), dim * int(times)));
    if (!shape) {
      std::vector<Index> all(n_cells());
      std::iota(all.begin(), all.end(), 0);
      return take(bisect_by_planes(partition.mesh, all, dim * times));
    }
    for (unsigned int &count : shape->subdivisions)
      count <<= times;
    CoarseMesh finer = make_shape(*shape);
    as_polytopes(finer);
    finer.regions = partition.mesh.regions;
    finer.boundaries = partition.mesh.boundaries;
    finer.periodic = partition.mesh.periodic;
    take(finer);
  }

  void take(const CoarseMesh &mesh)
  {
    partition.mesh = in_curve_order(mesh);
    partition.starts = equal_ranges(mesh.n_cells(), this->communicator.size());
  }

  std::optional<ShapeSettings> shape;
  PolytopePartition partition;
};
} // namespace

template <int dim>
std::unique_ptr<DistributedMesh<dim>> distribute_polytopes(const CoarseMesh &mesh, MPI_Comm comm)
{
  return std::make_unique<PolytopeMesh<dim>>(mesh, comm);
}

template std::unique_ptr<DistributedMesh<2>> distribute_polytopes(const CoarseMesh &, MPI_Comm);
template std::unique_ptr<DistributedMesh<3>> distribute_polytopes(const CoarseMesh &, MPI_Comm);
} // namespace wgmg::internal
