#include "mesh/import/polytope_files.h"

#include <wgmg/base/errors.h>

#include "mesh/import/mesh_file.h"

#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/predicate.hpp>

#include <charconv>
#include <cmath>
#include <filesystem>
#include <unordered_map>

namespace wgmg::internal
{
namespace
{
/// The words of a text file, without the comments that start with #.
class WordReader
{
public:
  WordReader(const std::string &path, std::string layout)
      : path(path), layout(std::move(layout)), text(read_msh_file(path))
  {
  }

  /// Empty at the end of the file.
  std::string_view next()
  {
    while ((at = std::min(text.find_first_not_of(" \t\r\n", at), text.size())) < text.size() &&
           text[at] == '#')
      at = text.find('\n', at);
    start = at;
    at = std::min(text.find_first_of(" \t\r\n#", at), text.size());
    return last();
  }

  void expect(const std::string &keyword)
  {
    if (!boost::iequals(next(), keyword))
      refuse_word("the word \"" + keyword + "\"");
  }

  double number(const char *what)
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

  Index whole(const char *what, const Index least = 0, const Index most = invalid_index - 1)
  {
    const double value = number(what);
    if (value != std::floor(value) || value < least || value > most)
      refuse_word(what + (most + 1 < invalid_index
                              ? " from " + std::to_string(least) + " to " + std::to_string(most)
                          : least > 0 ? ", at least " + std::to_string(least) + ","
                                      : ""));
    return Index(value);
  }

  /// Whether another word follows on the same line.
  bool line_goes_on() const
  {
    const std::size_t ahead = text.find_first_not_of(" \t\r", at);
    return ahead < text.size() && text[ahead] != '\n' && text[ahead] != '#';
  }

  [[noreturn]] void refuse_word(const std::string &what) const
  {
    const auto line = 1 + std::count(text.data(), text.data() + start, '\n');
    throw InputError(path + ":" + std::to_string(line) + ": " + what + " should follow, but " +
                     (last().empty() ? "the file ends"
                                     : "there is \"" + std::string(last().substr(0, 40)) + "\"") +
                     ".\n" + layout);
  }

private:
  std::string_view last() const { return std::string_view(text).substr(start, at - start); }

  std::string path, layout, text;
  std::size_t start = 0, at = 0;
};

/// Returns the places of the nodes in the model, by their numbers in the file.
std::unordered_map<Index, Index> read_node_file(const std::string &path, GmshModel &model)
{
  WordReader words(path, "A .node file starts with the number of vertices and \"3 0 0\". Then each "
                         "line has a vertex number, x, y and z.");
  const Index n_nodes = words.whole("the number of vertices", 4);
  if (words.whole("the dimension") != 3)
    words.refuse_word("the dimension 3");
  const Index n_extra = words.whole("the number of attributes") + words.whole("0 or 1");
  std::unordered_map<Index, Index> places;
  for (Index v = 0; v < n_nodes; ++v) {
    if (!places.emplace(words.whole("a vertex number"), v).second)
      words.refuse_word("a new vertex number");
    for (double &x : model.nodes.emplace_back())
      x = words.number("a coordinate");
    for (Index k = 0; k < n_extra; ++k)
      words.number("an attribute");
  }
  if (!words.next().empty())
    words.refuse_word("the end of the file");
  return places;
}
} // namespace

void read_typ2(GmshModel &model)
{
  WordReader words(
      model.path,
      "A .typ2 file has \"Vertices\", their number, and x and y of each; then "
      "\"cells\", their number, and for each the count and the numbers of its vertices.");
  model.dim = 2;
  words.expect("Vertices");
  const Index n_nodes = words.whole("the number of vertices", 3);
  for (Index v = 0; v < n_nodes; ++v)
    model.nodes.push_back({words.number("a coordinate"), words.number("a coordinate"), 0});
  words.expect("cells");
  const Index n_cells = words.whole("the number of cells", 1);
  for (Index cell = 0; cell < n_cells; ++cell) {
    std::vector<Index> loop;
    for (Index k = words.whole("the number of a cell's vertices", 3); k > 0; --k)
      loop.push_back(words.whole("a vertex number", 1, n_nodes) - 1);
    model.add(model.polygon(cell + 1, 0, loop));
  }
  // Further sections, such as the centres, hold nothing that we need.
  if (const std::string_view word = words.next(); !word.empty() && std::isalpha(word[0]) == 0)
    words.refuse_word("the end of the cells");
  model.lacks_groups = true;
}

std::string companion_file(const std::string &path)
{
  std::filesystem::path other = path;
  const std::string given = other.extension(), extension = boost::to_lower_copy(given);
  if (extension != ".ele" && extension != ".node")
    return "";
  const std::string wanted = extension == ".ele" ? ".node" : ".ele";
  std::error_code ignored;
  if (!std::filesystem::exists(other.replace_extension(boost::to_upper_copy(wanted)), ignored))
    other.replace_extension(wanted);
  return other;
}

void read_ele_and_node(GmshModel &model)
{
  const std::string other = companion_file(model.path);
  if (std::error_code ignored; !std::filesystem::exists(other, ignored))
    model.refuse("its other half, " + other +
                 ", is missing.\nKeep the .ele and the .node file side by side, under one name.");
  const bool is_ele = boost::iends_with(model.path, ".ele");
  model.dim = 3;
  const std::unordered_map<Index, Index> places =
      read_node_file(is_ele ? other : model.path, model);

  WordReader words(
      is_ele ? model.path : other,
      "An .ele file starts with the number of cells and 0. Each cell has its number "
      "and its count of faces, and each face its number, its count of vertices and these.");
  const Index n_cells = words.whole("the number of cells", 1);
  if (words.whole("0") != 0 && words.line_goes_on())
    words.refuse_word("0, as TetGen's and Triangle's files of this name are not read,");
  for (Index cell = 0; cell < n_cells; ++cell) {
    const Index tag = words.whole("a cell number");
    Lists faces;
    for (Index f = words.whole("the number of a cell's faces", 1); f > 0; --f) {
      words.whole("a face number");
      std::vector<Index> loop;
      for (Index k = words.whole("the number of a face's vertices", 3); k > 0; --k) {
        const auto place = places.find(words.whole("a vertex number"));
        if (place == places.end())
          words.refuse_word("the number of a vertex in the .node file");
        loop.push_back(place->second);
      }
      faces.push_back(loop);
    }
    model.add(model.polyhedron(tag, 0, faces));
  }
  if (!words.next().empty())
    words.refuse_word("the end of the file");
  model.lacks_groups = true;
}
} // namespace wgmg::internal
