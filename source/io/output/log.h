#pragma once

#include "base/communicator.h"
#include "base/remark.h"
#include "base/stopwatch.h"

#include <iosfwd>
#include <set>
#include <string>
#include <vector>

namespace wgmg::internal
{
/// Where a Log prints.
struct Console
{
  std::ostream *out = nullptr;
  std::ostream *errors = nullptr;
  unsigned int columns = 0;    ///< the width if `out` is a terminal, else 0
  double progress_seconds = 1; ///< the least time between two showings of progress

  static Console standard();
};

/// What a run tells its user. Only rank 0 prints and keeps text; no call communicates. Texts come
/// without a last newline.
///
/// On a terminal, the phase and its progress share one status line that the next output replaces.
class Log
{
public:
  Log(const Communicator &comm, bool quiet, const Console &console = Console::standard());
  Log(const Log &) = delete;
  Log &operator=(const Log &) = delete;
  ~Log();

  void line(const std::string &text);

  /// Whether each line stays beside the one before, as no phase is printed between them.
  bool is_on_terminal() const { return console.columns > 0; }

  // The two halves of line().
  void show(const std::string &text);
  void keep(const std::string &text);

  /// A warning goes to standard error, even when quiet; a note is a line. A repeated remark is
  /// dropped.
  void remark(const Remark &remark);

  /// The same for a Remark::line(), as the installed `remarks` hold them.
  void remark(const std::string &text);

  /// Names the work that starts now.
  void phase(const std::string &text);

  /// Tells how far the phase is. Cheap enough for every step of a solver, and not kept.
  void progress(const std::string &text);

  /// All lines, remarks and phases so far, also when quiet.
  const std::string &text() const { return kept; }

  /// The warnings so far, without the word in front.
  const std::vector<std::string> &warnings() const { return kept_warnings; }

private:
  void show_status(const std::string &text);
  void clear_status();

  Console console;
  bool is_root;
  bool prints;
  bool status_is_shown = false;
  std::string current_phase;
  Stopwatch since_status;
  std::set<std::string> remarks;
  std::string kept;
  std::vector<std::string> kept_warnings;
};
} // namespace wgmg::internal
