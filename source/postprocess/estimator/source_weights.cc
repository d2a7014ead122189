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

  CellGeometry geometry(table);
  for (Index first = 0; first < table.n_cells; first += lanes) {
    const CellBatch batch = consecutive_cells(first, table.n_cells);
    geometry.reinit(batch);
    const Vec3 centre = geometry.point(table.reference.centre());
    const Batch diameter = geometry.diameter();
    for (unsigned int l = 0; l < batch.n; ++l) {
      double weight = 1;
      for (const PointSource &source : sources) {
        const double r = distance_to(source, {centre[0][l], centre[1][l], centre[2][l]}),
                     h = diameter[l];
        const int codimension = table.reference.dim - (source.end ? 1 : 0);
        weight = h <= source.radius && r <= 2 * source.radius
                     ? 0
                     : std::min(weight, std::pow((r + h / 2) / size, codimension - 1));
      }
      squares[batch.cells[l]] *= weight;
    }
  }
}
} // namespace wgmg::internal
