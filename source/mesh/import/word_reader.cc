#include "mesh/import/word_reader.h"

#include <wgmg/base/errors.h>

#include "mesh/import/mesh_file.h"

#include <boost/algorithm/string/predicate.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace wgmg::internal
{
WordReader::WordReader(const std::string &path, std::string layout)
    : path(path), layout(std::move(layout)), text(read_msh_file(path))
{
}

std::string_view WordReader::next()
{
  while ((at = std::min(text.find_first_not_of(" \t\r\n\f\v\x1a", at), text.size())) <
             text.size() &&
         text[at] == '#')
    at = text.find('\n', at);
  start = at;
  at = std::min(text.find_first_of(" \t\r\n\f\v\x1a#", at), text.size());
  return last();
}

void WordReader::expect(const std::string &keyword)
{
  if (!boost::iequals(next(), keyword))
    refuse_word("the word \"" + keyword + "\"");
}

double WordReader::number(const char *what)
{
  std::string word(next());
  std::replace_if(
      word.begin(), word.end(), [](char c) { return c == 'D' || c == 'd'; }, 'e');
  double value = 0;
  const char *end = word.data() + word.size();
  const auto result = std::from_chars(word.data() + (word[0] == '+' ? 1 : 0), end, value);
  if (result.ec != std::errc() || result.ptr != end || !std::isfinite(value))
    refuse_word(what);
  return value;
}

Index WordReader::whole(const char *what, const Index least, const Index most)
{
  const double value = number(what);
  if (value != std::floor(value) || value < least || value > most)
    refuse_word(what + (most + 1 < invalid_index
                            ? " from " + std::to_string(least) + " to " + std::to_string(most)
                        : least > 0 ? ", at least " + std::to_string(least) + ","
                                    : ""));
  return Index(value);
}

void WordReader::expect_no_number(const char *what)
{
  if (!next().empty() && std::isalpha(static_cast<unsigned char>(text[start])) == 0)
    refuse_word(what);
  at = start;
}

void WordReader::refuse_word(const std::string &what) const
{
  const auto line = 1 + std::count(text.data(), text.data() + start, '\n');
  throw InputError(path + ":" + std::to_string(line) + ": " + what + " should follow, but " +
                   (last().empty() ? "the file ends"
                                   : "there is \"" + std::string(last().substr(0, 40)) + "\"") +
                   ".\n" + layout);
}
} // namespace wgmg::internal
