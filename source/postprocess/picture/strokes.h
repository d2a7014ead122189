#pragma once

#include "base/communicator.h"
#include "postprocess/picture/drawing.h"

namespace wgmg::internal
{
/// Collects lines. Once they are more than a file should hold, they become ink on the pixels.
class Strokes
{
public:
  Strokes(const View &view, const std::size_t limit) : view(view), limit(limit) {}

  void add(const Dot &from, const Dot &to);

  /// Gives the first rank the strokes of all, each once, or else their ink. Collective.
  void gather(const Communicator &comm, std::vector<Stroke> &all, std::vector<std::uint8_t> &cover);

private:
  void spill();
  void add_ink(double x0, double y0, double x1, double y1);

  const View &view;
  const std::size_t limit;
  std::vector<Stroke> strokes;
  std::vector<float> ink; ///< the length of lines at each pixel, with a rim of one pixel
};

/// Combines an array of all ranks on the first.
template <typename Number>
void reduce_on_first_rank(std::vector<Number> &values, MPI_Datatype type, MPI_Op operation,
                          const Communicator &comm)
{
  if (comm.size() > 1)
    MPI_Reduce(comm.rank() == 0 ? MPI_IN_PLACE : values.data(),
               comm.rank() == 0 ? values.data() : nullptr, int(values.size()), type, operation, 0,
               comm.get());
}
} // namespace wgmg::internal
