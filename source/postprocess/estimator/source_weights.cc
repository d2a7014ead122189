#include "mesh/point_tree.h"
#include "postprocess/estimator/terms.h"

namespace wgmg::internal
{
namespace
{
double distance_to(const PointSource &source, const Position &point)
{
  const Position along = difference(source.end.value_or(source.position), source.position);
  const double t =
      source.end ? dot(difference(point, source.position), along) / dot(along, along) : 0;
  return distance(point, shifted(source.position, along, std::clamp(t, 0.0, 1.0)));
}

Position mean_corner(const CellTable &table, const Index cell)
{
  Position sum = {};
  for (const Index vertex : table.corners(cell))
    sum = shifted(sum, table.vertices[vertex]);
  return scaled(sum, 1.0 / table.corners(cell).size());
}
} // namespace

void weigh_near_sources(const Flux &flux, std::vector<double> &squares)
{
  const std::vector<PointSource> &sources = flux.solution().values().problem->point_sources;
  const CellTable &table = flux.space().table();
  if (sources.empty())
    return;
  double size = 0;
  for (const Index vertex : table.cell_vertices)
    size = std::max(size, distance(table.vertices[vertex], sources[0].position));
  size = table.communicator().max(size);

  // Of many sources, a cell minds those whose boxes are nearest.
  constexpr std::size_t few = 4;
  using Entry = std::pair<TreeBox, Index>;
  std::vector<Entry> near;
  for (const PointSource &source : sources) {
    const Box box =
        bounding_box(std::vector{source.position, source.end.value_or(source.position)});
    near.emplace_back(TreeBox(tree_point(box.lower), tree_point(box.upper)), Index(near.size()));
  }
  const boost::geometry::index::rtree<Entry, boost::geometry::index::linear<16>> tree(near);

  for (Index cell = 0; cell < table.n_cells; ++cell) {
    const Position centre = mean_corner(table, cell);
    if (sources.size() > 4 * few) {
      near.clear();
      tree.query(boost::geometry::index::nearest(tree_point(centre), few),
                 std::back_inserter(near));
    }
    const double h = table.diameter(cell);
    double weight = 1;
    for (const Entry &entry : near) {
      const PointSource &source = sources[entry.second];
      const double r = distance_to(source, centre);
      const int codimension = table.reference.dim - (source.end ? 1 : 0);
      weight = h <= source.radius && r <= 2 * source.radius
                   ? 0
                   : std::min(weight, std::pow((r + h / 2) / size, codimension - 1));
    }
    squares[cell] *= weight;
  }
}
} // namespace wgmg::internal
