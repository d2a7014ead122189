#include <wgmg/io/vtu.h>

#include "base/communicator.h"
#include "io/output/result_names.h"
#include "io/output/vtk_files.h"
#include "io/output/whole_file.h"

#include <filesystem>

namespace wgmg
{
using namespace internal;

void write_vtu(const std::string &path, const Samples &samples)
{
  write_vtu_piece(path, samples,
                  {samples.coefficient_components == 9, !samples.estimate.empty(),
                   !samples.continuous_solution.empty(), !samples.error.empty()});
}

void write_pvtu(const std::string &path, const Samples &samples, MPI_Comm communicator)
{
  const Communicator comm(communicator);
  const VtuLayout layout{
      comm.any(samples.coefficient_components == 9), comm.any(!samples.estimate.empty()),
      comm.any(!samples.continuous_solution.empty()), comm.any(!samples.error.empty())};
  const std::vector<GlobalIndex> first_cells = comm.offsets(samples.material.size());

  comm.together([&] {
    if (!samples.material.empty()) // some readers refuse a file without cells
      write_vtu_piece(piece_path(path, comm.rank()), samples, layout);
  });
  comm.together([&] {
    if (comm.rank() != 0)
      return;
    std::vector<std::string> pieces;
    for (int rank = 0; rank < comm.size(); ++rank)
      if (first_cells[rank + 1] > first_cells[rank])
        pieces.push_back(std::filesystem::path(piece_path(path, rank)).filename());
    write_whole_file(path, pvtu_text(pieces, layout));
  });
}
} // namespace wgmg
