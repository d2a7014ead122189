#include "base/messages.h"

#include <locale>
#include <sstream>

namespace wgmg::internal
{
std::string to_text(const double value)
{
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text << value;
  return text.str();
}

std::string to_text(const Position &point, const int dim)
{
  std::string text = "(" + to_text(point[0]);
  for (int d = 1; d < dim; ++d)
    text += ", " + to_text(point[d]);
  return text + ")";
}

std::string with_commas(const GlobalIndex count)
{
  std::string text = std::to_string(count);
  for (std::size_t end = text.size(); end > 3; end -= 3)
    text.insert(end - 3, ",");
  return text;
}

std::string join(const std::vector<std::string> &words, const std::string &separator)
{
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i)
    text += (i > 0 ? separator : "") + words[i];
  return text;
}
} // namespace wgmg::internal
