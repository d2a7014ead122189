#include "io/output/preparation.h"

#include "io/output/result_names.h"
#include "io/output/whole_file.h"

#include <wgmg/base/errors.h>

#include <unistd.h>

#include <cerrno>
#include <filesystem>

namespace wgmg::internal
{
namespace
{
namespace fs = std::filesystem;

[[noreturn]] void refuse(const std::string &path, const std::string &cause)
{
  throw InputError("cannot use \"" + path + "\" as the output directory: " + cause +
                   ".\nSet \"Output directory\" to another folder.");
}

/// The directory itself, or else the nearest folder above it that is there.
fs::path nearest_existing(const std::string &path)
{
  fs::path folder = fs::absolute(path);
  for (;; folder = folder.parent_path()) {
    std::error_code error;
    const fs::file_type type = fs::symlink_status(folder, error).type();
    if (type == fs::file_type::none)
      refuse(path, error.message());
    if (type != fs::file_type::not_found)
      return folder;
  }
}

void check_inputs_survive(const std::string &path, const std::vector<std::string> &input_files)
{
  std::error_code ignored;
  const fs::path directory = fs::weakly_canonical(fs::absolute(path), ignored);
  for (const std::string &input : input_files)
    // Both a link and the file that it leads to must stay.
    for (const fs::path &file : {fs::absolute(input), fs::canonical(input, ignored)}) {
      const std::string name = file.filename();
      if (is_result_name(name) && fs::equivalent(file.parent_path(), directory, ignored) &&
          !(name == parameters_name && bears_signature(file)))
        throw InputError(input + ": the run would overwrite this input with a result of the same "
                                 "name.\nRename the file, or set \"Output directory\" to another "
                                 "folder.");
    }
}

void throw_if(const std::error_code &error, const std::string &action, const std::string &path)
{
  if (error)
    throw std::runtime_error("cannot " + action + " " + path + ": " + error.message() + ".");
}

void remove_file(const fs::path &file)
{
  std::error_code error;
  fs::remove(file, error);
  throw_if(error, "remove", file);
}

/// Both name and content must be ours: other programs also write a solution-0000.vtu, and a user
/// may keep a copy of ours under another name.
bool is_stale(const fs::directory_entry &entry)
{
  std::error_code ignored;
  const std::string name = entry.path().filename();
  if (!fs::is_regular_file(entry.symlink_status(ignored)))
    return false;
  return WholeFile::is_temporary(name) ||
         (is_result_name(name) && name != parameters_name && bears_signature(entry.path()));
}
} // namespace

void check_directory(const std::string &path, const std::vector<std::string> &input_files)
{
  if (path.empty() || path.find('\0') != std::string::npos)
    refuse(path.substr(0, path.find('\0')), "that is not the name of a folder");
  std::error_code error;
  const fs::path existing = nearest_existing(path);
  if (!fs::is_directory(existing, error))
    refuse(path, existing.string() + " is not a folder");
  if (access(existing.c_str(), W_OK | X_OK) != 0) {
    error.assign(errno, std::generic_category());
    refuse(path, existing.string() + " cannot be written to (" + error.message() + ")");
  }
  for (const fs::directory_entry &entry : fs::directory_iterator(path, error))
    if (is_result_name(entry.path().filename().string()) &&
        fs::is_directory(entry.symlink_status(error)))
      refuse(path, "the folder " + entry.path().string() + " has the name of a result file");
  check_inputs_survive(path, input_files);
}

void set_summary_aside(const std::string &path)
{
  std::error_code ignored;
  fs::rename(fs::path(path) / summary_name, fs::path(path) / earlier_summary_name, ignored);
}

void restore_summary(const std::string &path)
{
  std::error_code ignored;
  fs::rename(fs::path(path) / earlier_summary_name, fs::path(path) / summary_name, ignored);
}

void prepare_directory(const std::string &path)
{
  std::error_code error;
  fs::create_directories(path, error);
  throw_if(error, "make the folder", path);

  // The lists go before the files that they name, so that a kill leaves none pointing at nothing.
  remove_file(fs::path(path) / earlier_summary_name);
  for (const std::string_view name : report_names)
    remove_file(fs::path(path) / name);
  std::vector<fs::path> stale;
  for (const fs::directory_entry &entry : fs::directory_iterator(path, error))
    if (is_stale(entry))
      stale.insert(entry.path().filename() == collection_name ? stale.begin() : stale.end(),
                   entry.path());
  throw_if(error, "read the folder", path);
  for (const fs::path &file : stale)
    remove_file(file);
}
} // namespace wgmg::internal
