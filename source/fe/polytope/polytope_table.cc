#include "fe/polytope/polytope_table.h"

#include <wgmg/base/errors.h>

#include "base/directory.h"
#include "base/messages.h"
#include "fe/periodic_faces.h"
#include "fe/polytope/fan.h"
#include "fe/problem_parts.h"
#include "mesh/topology.h"

namespace wgmg::internal
{
namespace
{
/// Until number_faces(), a side's entry of `cell_faces` is its own place there.
class PolytopeTableBuilder
{
public:
  PolytopeTableBuilder(const PolytopePartition &partition, const Problem &problem)
      : partition(partition), mesh(partition.mesh), topology(topology_of(mesh)), problem(problem),
        first(mesh.first_sides[partition.begin()]), last(mesh.first_sides[partition.end()])
  {
  }

  CellTable build(std::vector<unsigned int> &inner_ids)
  {
    table.reference = {CellKind::simplex, mesh.dim};
    table.free_faces = IndexMap(partition.communicator, 0);
    partition.communicator.together([this] { copy_cells(); });
    std::vector<unsigned int> ids;
    for (const auto &[side, id] : topology.boundary)
      if (is_own(side)) {
        const Index cell = Sides(mesh).cell(side);
        table.boundary.push_back({cell - partition.begin(), side - mesh.first_sides[cell], 0});
        ids.push_back(id);
      }
    number_faces(sort_boundary(table, problem, ids));
    measure_polytopes(table);

    inner_ids.assign(topology.inner.empty() ? 0 : last - first, 0);
    for (const auto &[side, id] : topology.inner)
      for (const Index own : {side, topology.across[side]})
        if (is_own(own))
          inner_ids[own - first] = id;
    return std::move(table);
  }

private:
  bool is_own(const Index side) const { return side >= first && side < last; }

  void copy_cells()
  {
    Polytopes &polytopes = table.polytopes.emplace();
    table.n_cells = partition.end() - partition.begin();
    const auto copy_starts = [](const std::vector<Index> &starts, const Index from,
                                const Index to) {
      Array<Index> own(starts.begin() + from, starts.begin() + to + 1);
      for (Index &start : own)
        start -= starts[from];
      return own;
    };
    polytopes.first_sides = copy_starts(mesh.first_sides, partition.begin(), partition.end());
    polytopes.side_starts = copy_starts(mesh.side_starts, first, last);
    table.cell_faces.resize(last - first);
    std::iota(table.cell_faces.begin(), table.cell_faces.end(), 0);
    copy_vertices();

    const auto regions = regions_by_id(problem);
    table.material_ids.assign(mesh.material_ids.begin() + partition.begin(),
                              mesh.material_ids.begin() + partition.end());
    table.regions.reserve(table.n_cells);
    for (const unsigned int id : table.material_ids) {
      const auto region = regions.find(id);
      table.regions.push_back(region == regions.end() ? problem.regions.size() : region->second);
    }
  }

  void copy_vertices()
  {
    std::vector<Index> numbers(mesh.vertices.size(), invalid_index);
    table.cell_vertices.assign(mesh.cells.begin() + mesh.side_starts[first],
                               mesh.cells.begin() + mesh.side_starts[last]);
    table.vertices.reserve(mesh.vertices.size());
    for (Index &vertex : table.cell_vertices) {
      if (numbers[vertex] == invalid_index) {
        numbers[vertex] = Index(table.vertices.size());
        table.vertices.push_back(mesh.vertices[vertex]);
      }
      vertex = numbers[vertex];
    }

    const Communicator &comm = partition.communicator;
    table.vertex_owners.assign(table.vertices.size(), -1);
    const auto start = [&](const int rank) {
      return mesh.side_starts[mesh.first_sides[partition.starts[rank]]];
    };
    for (int rank = comm.size(); rank-- > 0;)
      for (Index k = start(rank); k < start(rank + 1) && rank != comm.rank(); ++k)
        if (const Index vertex = numbers[mesh.cells[k]]; vertex != invalid_index)
          table.vertex_owners[vertex] = std::min(rank, comm.rank());
  }

  void number_faces(const SortedBoundary &boundary)
  {
    Array<Index> numbers(last - first, invalid_index);
    std::vector<bool> waits(numbers.size());
    for (const std::vector<BoundaryFace> *faces :
         {&boundary.dirichlet, &std::as_const(table.images)})
      for (const BoundaryFace &face : *faces)
        waits[table.face(face.cell, face.side)] = true;

    Index next = 0;
    std::vector<DirectoryEntry> published;
    std::vector<Position> keys;
    for (Index side = first; side < last; ++side)
      if (const Index other = topology.across[side]; other < first)
        keys.push_back({double(other), 0, 0});
      else if (other < side)
        numbers[side - first] = numbers[other - first];
      else if (!waits[side - first]) {
        if (other >= last && other != invalid_index)
          published.push_back({{double(side), 0, 0}, next});
        numbers[side - first] = next++;
      }
    table.free_faces = IndexMap(partition.communicator, next);
    for (DirectoryEntry &entry : published)
      entry.value += table.free_faces.first();
    const std::vector<GlobalIndex> found = look_up(partition.communicator, published, keys);
    for (Index side = first, k = 0; side < last; ++side)
      if (topology.across[side] < first)
        numbers[side - first] = table.free_faces.include(found[k++]);

    number_images(table, problem, boundary.originals, numbers);
    table.free_faces.connect();
    table.n_faces = table.free_faces.n_local();
    for (const BoundaryFace &face : boundary.dirichlet)
      numbers[table.face(face.cell, face.side)] = table.n_faces++;
    table.cell_faces = std::move(numbers);
  }

  const PolytopePartition &partition;
  const CoarseMesh &mesh;
  const Topology &topology;
  const Problem &problem;
  const Index first, last; ///< the range of the rank's sides
  CellTable table;
};
} // namespace

CellTable make_polytope_table(const PolytopePartition &partition, const Problem &problem,
                              std::vector<unsigned int> &inner_ids)
{
  return PolytopeTableBuilder(partition, problem).build(inner_ids);
}

void measure_polytopes(CellTable &table)
{
  Polytopes &polytopes = *table.polytopes;
  table.frames.resize(table.n_cells);
  polytopes.apexes.resize(table.n_cells);
  std::vector<Position> new_vertices;
  Fan fan(table);
  table.communicator().together([&] {
    for (Index cell = 0; cell < table.n_cells; ++cell) {
      fan.cut_sides(cell);
      table.frames[cell] = fan.find_frame();
      if (!(table.frames[cell].measure > 0))
        throw InputError("the cell at " + to_text(table.centre(cell, 0), table.reference.dim) +
                         " has no volume, or its faces are turned inward.\nMend the mesh.");
      polytopes.apexes[cell] = fan.find_apex(table.frames[cell], new_vertices);
      for (std::size_t side = 0; side < table.n_sides(cell); ++side)
        for (std::size_t k = fan.first_facets[side] + 1; k < fan.first_facets[side + 1]; ++k) {
          const Position &first = fan.facets[k - 1].normal, &next = fan.facets[k].normal;
          polytopes.warp = std::max(polytopes.warp, distance(cross(first, next), {}) /
                                                        (dot(first, first) + dot(next, next)));
        }
    }
  });
  table.vertices.insert(table.vertices.end(), new_vertices.begin(), new_vertices.end());
  table.vertex_owners.resize(table.vertices.size(), -1);
  polytopes.warp = table.communicator().max(polytopes.warp);
  polytopes.have_fans = !table.communicator().any(table.reference.dim == 3 &&
                                                  contains(polytopes.apexes, Polytopes::no_apex));
}
} // namespace wgmg::internal
