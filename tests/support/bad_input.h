#pragma once

#include <wgmg/base/errors.h>

#include <random>
#include <string>

namespace wgmg::testing_input
{
/// The message of the InputError that `action` throws, or "no error".
template <typename Action>
std::string error_of(const Action &action)
{
  try {
    action();
  } catch (const InputError &error) {
    return error.what();
  }
  return "no error";
}

/// The text with a few bytes changed, dropped, inserted or repeated, or with its end cut off.
inline std::string mutate(std::string text, std::mt19937 &random)
{
  const std::string marks = "()[]{}\"\\,;:=#*/^?-+.eE019 \n\r\t";
  for (auto n = 1 + random() % 3; n > 0 && !text.empty(); --n) {
    const std::size_t place = random() % text.size();
    switch (random() % 12) {
    case 0:
      text.resize(place);
      break;
    case 1:
    case 2:
      text[place] = static_cast<char>(random());
      break;
    case 3:
    case 4:
    case 5:
      text.erase(place, 1 + random() % 4);
      break;
    case 6:
    case 7:
      text.insert(place, text.substr(random() % text.size(), 1 + random() % 30));
      break;
    default:
      text.insert(place, 1, marks[random() % marks.size()]);
    }
  }
  return text;
}
} // namespace wgmg::testing_input
