#include "io/decks/deck_text.h"

#include "base/lists.h"
#include "base/spelling.h"
#include "io/decks/deck.h"
#include "io/decks/opm.h"
#include "io/input/text.h"
#include "io/input/text_file.h"
#include "io/tables/words.h"

#include <boost/algorithm/string.hpp>

#include <cmath>
#include <filesystem>
#include <regex>

namespace wgmg::internal
{
namespace
{
bool is_one_of(const std::string &word, const std::initializer_list<std::string_view> words)
{
  return contains(words, word);
}

bool is_permeability(const std::string &keyword)
{
  return is_one_of(keyword, {"PERMX", "PERMY", "PERMZ"});
}

std::string keyword_of(const Lines &lines)
{
  return is_text(lines.words[0]) ? boost::to_upper_copy(std::string(lines.words[0])) : "";
}

/// The names on a line, with or without quotes. A slash within one closes nothing.
std::vector<std::string> names_in(const std::string_view text)
{
  static const std::regex name(R"re('([^']*)'|"([^"]*)"|--.*|/(\s.*)?$|(\S*[^\s/]))re");
  std::vector<std::string> names;
  const std::string line(text.substr(0, 2000));
  for (std::sregex_iterator it(line.begin(), line.end(), name), end; it != end; ++it)
    if (const std::string found = trimmed(it->str(1) + it->str(2) + it->str(4)); !found.empty())
      names.push_back(found);
  return names;
}

class DeckMender
{
public:
  explicit DeckMender(const TableRequest &request) : request(request) {}

  void read(const std::string &text, const std::string &path, const unsigned int depth)
  {
    for (File file = {Lines(text), path, depth}; next(file);) {
      const std::string keyword = keyword_of(file.lines);
      if (keyword == "ENDINC")
        return;
      has_ended = is_one_of(keyword, {"PROPS", "SOLUTION", "SUMMARY", "SCHEDULE", "END"});
      if (is_one_of(keyword, {"CARFIN", "RADFIN", "RADFIN4", "REFINE"})) {
        is_local = true;
        result.local_grids.push_back(keyword);
      }
      is_local = is_local && keyword != "EDIT";
      if (!has_ended)
        read_keyword(file, keyword);
      is_local = is_local && keyword != "ENDFIN";
    }
  }

  DeckText result;

private:
  struct File
  {
    std::string place() const { return path + ":" + std::to_string(lines.number); }
    [[noreturn]] void fail(const std::string &cause) const
    {
      throw InputError(place() + ": " + cause);
    }

    Lines lines;
    std::string path;
    unsigned int depth; ///< of includes
  };

  /// Moves to the next line that is not skipped.
  bool next(File &file)
  {
    while (!has_ended && file.lines.next()) {
      const std::string_view first = file.lines.words[0];
      const std::string word = first[0] >= 'A' ? keyword_of(file.lines) : "";
      if (is_one_of(word, {"SKIP", "SKIP100", "SKIP300", "ENDSKIP"}))
        is_skipping = word == "SKIP" || word == "SKIP100" || (is_skipping && word != "ENDSKIP");
      else if (!is_skipping)
        return true;
    }
    return false;
  }

  void emit(const File &file, const std::string_view line)
  {
    if (is_local)
      return;
    result.text.append(line).push_back('\n');
    result.places.push_back(file.place());
  }

  void read_keyword(File &file, const std::string &keyword)
  {
    const Lines &lines = file.lines;
    const KeywordForm form = keyword.empty() ? KeywordForm::unknown : form_of(keyword);
    const std::string_view rest =
        lines.words[0] == "/"
            ? ""
            : lines.text.substr(lines.words[0].data() - lines.text.data() + lines.words[0].size());
    const bool has_data =
        lines.words.size() > 1 && (lines.words.back() == "/" || !is_text(lines.words[1]));
    if (keyword == "INCLUDE")
      include(file, rest);
    else if (keyword == "PATHS")
      while (next(file) && !names_in(lines.text).empty())
        aliases[names_in(lines.text).front()] = names_in(lines.text).back();
    else if (keyword == "TITLE") {
      if (Lines ahead = lines; rest.find_first_not_of(' ') == std::string::npos && ahead.next() &&
                               (ahead.number == lines.number + 1 || ahead.words.size() > 1 ||
                                form_of(keyword_of(ahead)) == KeywordForm::unknown))
        next(file);
    } else if (form == KeywordForm::array) {
      emit(file, keyword);
      const std::size_t line = result.places.size();
      emit(file, "0 /");
      if (std::vector<double> values = read_array(file, keyword, has_data); !is_local)
        result.arrays[line] = std::move(values);
    } else if (form != KeywordForm::unknown) {
      emit(file, keyword);
      if (form != KeywordForm::flag)
        copy_records(file, form, has_data ? rest : "");
    } else if (Lines ahead = lines; !keyword.empty() && keyword.rfind("PERM", 0) != 0 &&
                                    (has_data || (ahead.next() && !is_text(ahead.words[0])))) {
      read_array(file, keyword, has_data);
      result.unknown.push_back(keyword);
    } else
      emit(file, lines.text);
  }

  void copy_records(File &file, const KeywordForm form, const std::string_view on_first_line)
  {
    const Lines &lines = file.lines;
    bool is_closed = on_first_line.empty() || lines.words.back() == "/";
    if (!on_first_line.empty())
      emit(file, on_first_line);
    for (bool goes_on = on_first_line.empty() || !is_closed || form == KeywordForm::list;
         goes_on && next(file);) {
      emit(file, lines.text);
      goes_on = form == KeywordForm::list ? !(is_closed && lines.words[0] == "/")
                                          : lines.words.back() != "/";
      // The test of the text finds a slash behind a name with a #.
      is_closed = lines.words.back() == "/" ||
                  lines.text.substr(0, lines.text.find("--")).find(" /") != std::string::npos;
    }
  }

  std::vector<double> read_array(File &file, const std::string &keyword, const bool has_data)
  {
    const std::vector<std::string_view> &words = file.lines.words;
    std::vector<double> values;
    for (std::size_t first = has_data ? 1 : 0; first == 1 || next(file); first = 0)
      for (std::size_t i = first; i < words.size(); ++i) {
        const std::string_view word = words[i];
        if (word == "/")
          return values;
        const std::size_t star = word.find('*');
        const double count = star == std::string::npos ? 1
                             : star == 0               ? 1
                                         : to_number(word.substr(0, star)).value_or(0);
        const bool is_left_out = star == word.size() - 1;
        const std::optional<double> value = is_left_out ? NAN : to_number(word.substr(star + 1));
        if (!value && i == 0 && is_text(word))
          file.fail("the list before " + in_quotes(word) +
                    " has no closing \"/\".\nAdd it, or start a comment with --.");
        if (!value || !(count >= 1) || count != std::floor(count) ||
            !(is_left_out || std::isfinite(*value)))
          file.fail(in_quotes(word) + " in " + keyword +
                    " is not a number.\nWrite numbers as 1.5 or 1.5e-3, and repeat one as 20*1.5.");
        if (count == 1)
          values.push_back(*value);
        else if (30 * (count + double(values.size())) < memory)
          values.resize(values.size() + std::size_t(count), *value);
        else
          file.fail(in_quotes(word) + " is more values than the memory holds.\nMend the count.");
      }
    throw InputError(file.path + ": the last list has no closing \"/\".\n"
                                 "The file may be cut off; if not, add it.");
  }

  /// Paths start at the folder of the whole deck.
  void include(File &file, const std::string_view rest)
  {
    std::vector<std::string> names = names_in(rest);
    if (names.empty() && next(file))
      names = names_in(file.lines.text);
    if (names.empty())
      file.fail("INCLUDE names no file.\nPut its name on the next line, in quotes.");
    if (file.depth > 30)
      file.fail("the files include each other without end.\nRemove this INCLUDE.");
    for (auto alias = aliases.rbegin(); alias != aliases.rend(); ++alias)
      boost::replace_all(names[0], "$" + alias->first, alias->second);
    const std::string path =
        find_input_file(names[0], std::filesystem::path(request.path).parent_path(), file.place());
    request.input_files.push_back(absolute_path(path));
    read(read_text_file(path, file.place(), std::size_t(memory / 8), request.remarks), path,
         file.depth + 1);
  }

  const TableRequest &request;
  const double memory = physical_memory();
  std::map<std::string, std::string> aliases;
  bool is_skipping = false, is_local = false, has_ended = false;
};
} // namespace

bool has_deck_name(const std::string &path)
{
  const std::string name = boost::iends_with(path, ".gz") ? path.substr(0, path.size() - 3) : path;
  return boost::iends_with(name, ".data") || boost::iends_with(name, ".grdecl") ||
         has_result_name(path);
}

bool has_result_name(const std::string &path)
{
  return boost::iends_with(path, ".egrid") || boost::iends_with(path, ".fegrid");
}

bool is_deck(const std::string &path, const std::string &text)
{
  if (text.find('/') == std::string::npos && !has_deck_name(path))
    return false;
  for (Lines lines(text); lines.next();)
    if (const std::string keyword = keyword_of(lines);
        is_permeability(keyword) ||
        (lines.words.size() == 1 &&
         is_one_of(keyword, {"RUNSPEC", "SPECGRID", "DIMENS", "INCLUDE", "EQUALS"})))
      return true;
  return false;
}

DeckText mend_deck(const std::string &text, const TableRequest &request)
{
  DeckMender mender(request);
  mender.read(text, request.path, 0);
  return std::move(mender.result);
}
} // namespace wgmg::internal
