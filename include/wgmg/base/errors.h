#pragma once

#include <stdexcept>

namespace wgmg
{
/// A fault in what the user gave. The message says where it is, what it is, and how to mend it.
class InputError : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};
} // namespace wgmg
