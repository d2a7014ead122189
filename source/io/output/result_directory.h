#pragma once

#include "base/communicator.h"
#include "io/report.h"

#include <wgmg/postprocess/samples.h>

#include <string_view>

namespace wgmg::internal
{
/// Rows and columns count from zero.
struct MatrixEntry
{
  GlobalIndex row, column;
  double value;
};

// Two steps of a ResultDirectory, for one process that must act without the others.
void start_results(const std::string &directory, const std::string &as_used);
void write_summary(const std::string &directory, const RunReport &report);

/// Writes a file into a directory, unless one of that name is there that we did not write.
void write_unless_foreign(const std::string &directory, std::string_view name,
                          const std::string &text);

/// What to tell the user if there is such a file, and else nothing.
std::string foreign_file_warning(const std::string &directory, std::string_view name);

/// The output directory of a run, which all ranks must see. Each file in it appears whole or not
/// at all. Every call is collective: if a write fails on one rank, all throw a std::runtime_error
/// that names the file and the cause.
class ResultDirectory
{
public:
  /// Throws InputError if the directory could not be made or written to, or if a result would
  /// replace one of `input_files` other than the `parameters.prm` of an earlier run. Touches
  /// nothing.
  static void check(const std::string &path, const std::vector<std::string> &input_files,
                    const Communicator &comm);

  /// Makes the directory, removes what earlier runs left in it, and writes `parameters.prm`.
  ResultDirectory(std::string path, const std::string &as_used, const Communicator &comm);

  /// Writes a VTU file for each rank that has cells, and adds the cycle to `solution.pvd`.
  void write_fields(unsigned int cycle, const Samples &samples);

  /// `name` is "system" or "prolongation".
  void write_matrix_market(const std::string &name, unsigned int cycle, GlobalIndex rows,
                           GlobalIndex columns, const std::vector<MatrixEntry> &own_entries) const;

  /// `name` is "rhs". The values follow each other in the order of the ranks.
  void write_vector(const std::string &name, unsigned int cycle,
                    const std::vector<double> &own_values) const;

  /// Writes rank 0's report. Call it after the cycle's other files: `summary.json` comes last, so
  /// that every cycle in it is complete.
  void write_report(const RunReport &report) const;

  void write_lines(const std::vector<LinePoint> &points, int dim) const;
  void write_pictures(const Pictures &pictures) const;
  void write_log(const std::string &text) const;

private:
  std::string path_of(std::string_view name) const;
  void on_first_rank(const std::function<void()> &work) const;

  /// Writes a Matrix Market file, to which each rank in turn gives `n_lines` lines.
  void write_in_turn(const std::string &name, unsigned int cycle, const std::string &format,
                     const std::string &sizes, std::size_t n_lines,
                     const std::function<std::string(std::size_t)> &line) const;

  std::string directory;
  Communicator comm;
  std::vector<std::pair<unsigned int, std::string>> field_files;
};
} // namespace wgmg::internal
