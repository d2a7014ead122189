#include "io/output/log.h"

#include <boost/algorithm/string/replace.hpp>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdlib>
#include <iostream>
#include <string_view>

namespace wgmg::internal
{
namespace
{
constexpr std::string_view erase_line = "\r\033[K";
} // namespace

Console Console::standard()
{
  Console console{&std::cout, &std::cerr};
  // mpirun gives its ranks a terminal without a size, wherever its own output goes.
  winsize size{};
  const char *const kind = std::getenv("TERM");
  if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && kind && std::string_view(kind) != "dumb")
    console.columns = size.ws_col;
  return console;
}

Log::Log(const Communicator &comm, const bool quiet, const Console &console)
    : console(console), is_root(comm.rank() == 0), prints(is_root && !quiet)
{
}

Log::~Log()
{
  clear_status();
}

void Log::line(const std::string &text)
{
  keep(text);
  show(text);
}

void Log::keep(const std::string &text)
{
  if (is_root)
    kept += text + '\n';
}

void Log::show(const std::string &text)
{
  if (prints) {
    clear_status();
    *console.out << text << std::endl;
  }
}

void Log::remark(const std::string &text)
{
  const std::string rest = text.substr(text.find(' ') + 1);
  remark(text == warning(rest).line() ? warning(rest) : note(rest));
}

void Log::remark(const Remark &remark)
{
  const std::string whole = remark.line();
  if (!is_root || !remarks.insert(whole).second)
    return;
  // The later lines stand under the first one's text.
  const std::string shown = boost::algorithm::replace_all_copy(
      whole, "\n", '\n' + std::string(whole.size() - remark.text.size(), ' '));
  if (remark.level == Remark::Level::note)
    return line(shown);
  kept += shown + '\n';
  kept_warnings.push_back(remark.text);
  clear_status();
  *console.errors << shown << std::endl;
}

void Log::phase(const std::string &text)
{
  current_phase = "  " + text;
  if (is_root)
    kept += current_phase + '\n';
  if (prints)
    show_status(current_phase);
}

void Log::progress(const std::string &text)
{
  if (prints && since_status.seconds() >= console.progress_seconds)
    show_status(current_phase + ": " + text);
}

void Log::show_status(const std::string &text)
{
  since_status.lap();
  if (console.columns == 0) {
    *console.out << text << std::endl;
    return;
  }
  // A line that wraps could not be erased.
  *console.out << erase_line << text.substr(0, console.columns - 1) << std::flush;
  status_is_shown = true;
}

void Log::clear_status()
{
  if (status_is_shown)
    *console.out << erase_line << std::flush;
  status_is_shown = false;
}
} // namespace wgmg::internal
