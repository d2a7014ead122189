#pragma once

#include <wgmg/base/errors.h>

#include "base/messages.h"

namespace wgmg::internal
{
/// The names in a list of pairs of a name and a function that makes the thing.
template <typename Choices>
std::vector<std::string> names_of(const Choices &choices)
{
  std::vector<std::string> names;
  names.reserve(choices.size());
  for (const auto &choice : choices)
    names.emplace_back(choice.first);
  return names;
}

template <typename Choices>
auto choose(const Choices &choices, const std::string &name, const std::string &what)
{
  for (const auto &choice : choices)
    if (name == choice.first)
      return choice.second;
  throw InputError("there is no " + what + " \"" + name +
                   "\". Choose one of: " + join(names_of(choices)) + ".");
}
} // namespace wgmg::internal
