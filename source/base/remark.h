#pragma once

#include <string>
#include <vector>

namespace wgmg::internal
{
/// Something that the user should know, and that does not end the run.
struct Remark
{
  enum class Level
  {
    note,
    warning ///< the result may not be what the user meant
  };

  /// As the log shows it, and as the installed `remarks` hold it.
  std::string line() const { return (level == Level::note ? "note: " : "warning: ") + text; }

  Level level = Level::note;
  std::string text;
};

using Remarks = std::vector<Remark>;

inline Remark note(std::string text)
{
  return {Remark::Level::note, std::move(text)};
}

inline Remark warning(std::string text)
{
  return {Remark::Level::warning, std::move(text)};
}

template <typename Archive>
void serialize(Archive &archive, Remark &remark, unsigned int /*version*/)
{
  archive &remark.level &remark.text;
}
} // namespace wgmg::internal
