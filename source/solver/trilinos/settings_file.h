#pragma once

#include <wgmg/base/errors.h>

#include "base/communicator.h"

#include <Teuchos_ParameterList.hpp>
#include <Teuchos_XMLParameterListCoreHelpers.hpp>

#include <regex>

namespace wgmg::internal
{
/// What a library found wrong with the user's settings, without its list of all valid ones.
inline InputError settings_error(const std::string &path, const std::string &library,
                                 const std::exception &error)
{
  std::string text = error.what();
  if (const std::size_t test = text.find("Throw test that evaluated"); test != std::string::npos)
    text.erase(0, text.find('\n', test));
  text.erase(std::min({text.find("The valid parameters"), text.size(), std::size_t(400)}));
  text = std::regex_replace(text, std::regex("\\s+"), " ");
  return InputError(path + ": " + library +
                    " cannot use these AMG settings:" + (text[0] == ' ' ? "" : " ") + text +
                    "\nThe file must be a Teuchos ParameterList with the names that " + library +
                    " documents.");
}

/// The user's settings, or none for an empty path. Collective.
inline Teuchos::ParameterList
read_settings_file(const std::string &path, const std::string &library, const Communicator &comm)
{
  Teuchos::ParameterList list;
  if (!path.empty())
    comm.together([&] {
      try {
        list = *Teuchos::getParametersFromXmlFile(path);
      } catch (const std::exception &error) {
        throw settings_error(path, library, error);
      }
    });
  return list;
}
} // namespace wgmg::internal
