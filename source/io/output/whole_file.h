#pragma once

#include <string>
#include <string_view>

namespace wgmg::internal
{
/// Stands near the start of the files that a later run may remove or replace unasked.
inline constexpr std::string_view signature = "Written by wgmg";

/// Whether to wait until the disk has the data. That guards against a loss of power; against a
/// kill or a full disk it is not needed.
enum class Sync
{
  no,
  yes
};

/// A file that appears whole or not at all: it grows under a hidden name beside its place, and is
/// renamed when complete. A failure throws std::runtime_error with the file's name and the cause.
class WholeFile
{
public:
  /// Starts the file. Without commit(), the destructor removes what was written.
  explicit WholeFile(const std::string &path);

  /// Joins a file that the process `owner` has started and will commit.
  WholeFile(const std::string &path, long owner);

  WholeFile(const WholeFile &) = delete;
  WholeFile &operator=(const WholeFile &) = delete;
  ~WholeFile();

  void append(std::string_view bytes);

  /// Ends this process's writing, so that another may go on.
  void close();

  void commit(Sync sync = Sync::no);

  /// Whether `name` is one that an unfinished file has.
  static bool is_temporary(std::string_view name);

private:
  [[noreturn]] void fail() const;

  std::string path;
  std::string temporary;
  int descriptor = -1;
  bool must_remove = false;
};

void write_whole_file(const std::string &path, std::string_view text, Sync sync = Sync::no);
} // namespace wgmg::internal
