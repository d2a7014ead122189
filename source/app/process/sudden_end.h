#pragma once

#include "io/report.h"

#include <functional>

namespace wgmg::internal
{
/// While it lives, exit() is a failure: some libraries call it with status 0 when they give up.
class ExitGuard
{
public:
  ExitGuard();
  ExitGuard(const ExitGuard &) = delete;
  ExitGuard &operator=(const ExitGuard &) = delete;
  ~ExitGuard();
};

/// While it lives, `last_words` are called before a signal or an exit() ends the process. For a
/// signal they run on a thread of their own. There can be only one at a time.
class SuddenEnd
{
public:
  explicit SuddenEnd(std::function<void(RunStatus)> last_words);
  SuddenEnd(const SuddenEnd &) = delete;
  SuddenEnd &operator=(const SuddenEnd &) = delete;
  ~SuddenEnd();
};
} // namespace wgmg::internal
