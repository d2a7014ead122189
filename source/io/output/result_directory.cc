#include "io/output/result_directory.h"

#include "io/output/formatting.h"
#include "io/output/preparation.h"
#include "io/output/report_files.h"
#include "io/output/result_names.h"
#include "io/output/vtk_files.h"
#include "io/output/whole_file.h"

#include <wgmg/io/vtu.h>

#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <stdexcept>

namespace wgmg::internal
{
void start_results(const std::string &directory, const std::string &as_used)
{
  prepare_directory(directory);
  write_whole_file(std::filesystem::path(directory) / parameters_name,
                   "# " + std::string(signature) + "; a run into this folder replaces it.\n" +
                       as_used,
                   Sync::yes);
}

void write_summary(const std::string &directory, const RunReport &report)
{
  write_whole_file(std::filesystem::path(directory) / summary_name, summary_json(report),
                   report.status == RunStatus::running ? Sync::no : Sync::yes);
}

std::string foreign_file_warning(const std::string &directory, const std::string_view name)
{
  const std::string path = std::filesystem::path(directory) / name;
  std::error_code ignored;
  return !std::filesystem::exists(path, ignored) || bears_signature(path)
             ? ""
             : path +
                   " was not written by wgmg, so it stays and the run writes none. Rename it, or "
                   "choose another Output directory.";
}

void write_unless_foreign(const std::string &directory, const std::string_view name,
                          const std::string &text)
{
  if (foreign_file_warning(directory, name).empty())
    write_whole_file(std::filesystem::path(directory) / name, text);
}

void ResultDirectory::check(const std::string &path, const std::vector<std::string> &input_files,
                            const Communicator &comm)
{
  comm.together([&] {
    if (comm.rank() == 0)
      check_directory(path, input_files);
  });
}

ResultDirectory::ResultDirectory(std::string path, const std::string &as_used,
                                 const Communicator &comm)
    : directory(std::move(path)), comm(comm)
{
  // A write past the limit on file sizes is to fail and be reported, not to kill the process.
  std::signal(SIGXFSZ, SIG_IGN);
  on_first_rank([&] { start_results(directory, as_used); });
}

void ResultDirectory::write_fields(const unsigned int cycle, const Samples &samples)
{
  const bool is_parallel = comm.size() > 1;
  const std::string name = cycle_file_name("solution", cycle, is_parallel ? "pvtu" : "vtu");
  if (is_parallel)
    write_pvtu(path_of(name), samples, comm.get());
  else
    write_vtu(path_of(name), samples);
  on_first_rank([&] {
    field_files.emplace_back(cycle, name);
    write_whole_file(path_of(collection_name), pvd_text(field_files));
  });
}

void ResultDirectory::write_matrix_market(const std::string &name, const unsigned int cycle,
                                          const GlobalIndex rows, const GlobalIndex columns,
                                          const std::vector<MatrixEntry> &own_entries) const
{
  const auto line = [](const GlobalIndex row, const GlobalIndex column, const std::string &last) {
    return std::to_string(row) + ' ' + std::to_string(column) + ' ' + last;
  };
  const std::string sizes = line(rows, columns, std::to_string(comm.total(own_entries.size())));
  write_in_turn(name, cycle, "coordinate", sizes, own_entries.size(), [&](const std::size_t i) {
    const MatrixEntry &entry = own_entries[i];
    return line(entry.row + 1, entry.column + 1, exact_text(entry.value));
  });
}

void ResultDirectory::write_vector(const std::string &name, const unsigned int cycle,
                                   const std::vector<double> &own_values) const
{
  const std::string sizes = std::to_string(comm.total(own_values.size())) + " 1";
  write_in_turn(name, cycle, "array", sizes, own_values.size(),
                [&](const std::size_t i) { return exact_text(own_values[i]); });
}

void ResultDirectory::write_report(const RunReport &report) const
{
  on_first_rank([&] {
    write_whole_file(path_of(csv_name), convergence_csv(report));
    write_whole_file(path_of(tex_name), convergence_tex(report));
    write_whole_file(path_of(svg_name), convergence_svg(report));
    write_unless_foreign(directory, page_name, report_html(report));
    write_summary(directory, report);
  });
}

void ResultDirectory::write_lines(const std::vector<LinePoint> &points, const int dim) const
{
  on_first_rank([&] { write_whole_file(path_of(lines_name), lines_csv(points, dim)); });
}

void ResultDirectory::write_pictures(const Pictures &pictures) const
{
  const std::string start =
      "<?xml version='1.0' encoding='UTF-8'?>\n<!-- " + std::string(signature) + " -->\n";
  on_first_rank([&] {
    write_unless_foreign(directory, mesh_picture_name, start + pictures.mesh);
    write_unless_foreign(directory, solution_picture_name, start + pictures.solution);
  });
}

void ResultDirectory::write_log(const std::string &text) const
{
  on_first_rank([&] { write_whole_file(path_of(log_name), text); });
}

std::string ResultDirectory::path_of(const std::string_view name) const
{
  return directory + (directory.back() == '/' ? "" : "/") + std::string(name);
}

void ResultDirectory::on_first_rank(const std::function<void()> &work) const
{
  comm.together([&] {
    if (comm.rank() == 0)
      work();
  });
}

void ResultDirectory::write_in_turn(const std::string &name, const unsigned int cycle,
                                    const std::string &format, const std::string &sizes,
                                    const std::size_t n_lines,
                                    const std::function<std::string(std::size_t)> &line) const
{
  const std::string file_name = cycle_file_name(name, cycle, "mtx");
  if (!is_result_name(file_name))
    throw std::invalid_argument(file_name + " is no name that a later run would know as a result.");
  const std::string path = path_of(file_name);
  const auto append_lines = [&](WholeFile &file) {
    constexpr std::size_t chunk_size = 1 << 18;
    std::string chunk;
    for (std::size_t i = 0; i < n_lines; ++i) {
      chunk.append(line(i)).push_back('\n');
      if (chunk.size() >= chunk_size || i + 1 == n_lines) {
        file.append(chunk);
        chunk.clear();
      }
    }
    file.close();
  };

  const long owner = long(comm.total(comm.rank() == 0 ? getpid() : 0));
  std::optional<WholeFile> file;
  on_first_rank([&] {
    file.emplace(path).append("%%MatrixMarket matrix " + format + " real general\n% " +
                              std::string(signature) + '\n' + sizes + '\n');
    append_lines(*file);
  });
  for (int turn = 1; turn < comm.size(); ++turn)
    comm.together([&] {
      if (comm.rank() == turn) {
        WholeFile joined(path, owner);
        append_lines(joined);
      }
    });
  on_first_rank([&] { file->commit(); });
}
} // namespace wgmg::internal
