#include "io/decks/opm.h"

#ifdef WGMG_WITH_OPM
#include "io/input/text.h"

#include <boost/algorithm/string/case_conv.hpp>
#include <opm/input/eclipse/Deck/Deck.hpp>
#include <opm/input/eclipse/EclipseState/Grid/EclipseGrid.hpp>
#include <opm/input/eclipse/Parser/ErrorGuard.hpp>
#include <opm/input/eclipse/Parser/InputErrorAction.hpp>
#include <opm/input/eclipse/Parser/ParseContext.hpp>
#include <opm/input/eclipse/Parser/Parser.hpp>
#include <opm/io/eclipse/EclFile.hpp>

#include <cmath>
#include <regex>

namespace wgmg::internal
{
namespace
{
const Opm::Parser &parser()
{
  static const Opm::Parser instance;
  return instance;
}

/// With the lines as the user's files count them.
std::string explained(const std::exception &error, const std::vector<std::string> &places = {})
{
  std::string message = error.what();
  const std::regex line(R"(<memory string>,? line:? (\d{1,9}))");
  for (std::smatch match; std::regex_search(message, match, line);) {
    const std::size_t number = std::stoul(match[1]);
    message = match.prefix().str() + (number - 1 < places.size() ? places[number - 1] : "its end") +
              match.suffix().str();
  }
  return trimmed(std::regex_replace(message.substr(0, 600), std::regex("\n+"), " "));
}

double number_of(const Opm::DeckItem &item, const std::size_t i)
{
  return item.getType() == Opm::type_tag::integer   ? item.get<int>(i)
         : item.getType() == Opm::type_tag::fdouble ? item.get<double>(i)
                                                    : 0;
}

void copy_data(const Opm::DeckKeyword &from, Keyword &to)
{
  for (const Opm::DeckRecord &record : from) {
    Keyword::Record &items = to.records.emplace_back();
    for (const Opm::DeckItem &item : record) {
      for (std::size_t i = 0; to.is_array && i < item.data_size(); ++i)
        to.values.push_back(item.defaultApplied(i) ? NAN : number_of(item, i));
      Keyword::Item &own = items.emplace_back();
      if (!item.hasValue(0))
        continue;
      own = {"", number_of(item, 0), !item.defaultApplied(0)};
      if (item.getType() == Opm::type_tag::string)
        own.text = from.name() == "GDFILE" ? item.getTrimmedString(0)
                                           : boost::to_upper_copy(item.getTrimmedString(0));
    }
  }
}

Opm::Deck parse_text(const std::string &text)
{
  // By default OPM calls exit() for some faults, and passes over others.
  Opm::ParseContext context;
  using Action = decltype(context.get(""));
  context.update(Action::THROW_EXCEPTION);
  for (const char *key : {"PARSE_RANDOM_SLASH", "PARSE_MISSING_DIMS_KEYWORD",
                          "PARSE_MISSING_SECTIONS", "PARSE_LONG_KEYWORD"})
    context.update(key, Action::IGNORE);
  Opm::ErrorGuard errors;
  Opm::Deck deck = parser().parseString(text, context, errors);
  errors.clear();
  return deck;
}
} // namespace

void require_opm(const std::string & /*path*/) {}

KeywordForm form_of(const std::string &keyword)
{
  if (!parser().isRecognizedKeyword(keyword))
    return KeywordForm::unknown;
  const Opm::ParserKeyword &rule = parser().getParserKeywordFromDeckName(keyword);
  if (rule.isDataKeyword())
    return rule.getRecord(0).get(0).dataType() == Opm::type_tag::string ? KeywordForm::record
                                                                        : KeywordForm::array;
  if (rule.getSizeType() == Opm::SLASH_TERMINATED)
    return KeywordForm::list;
  return rule.hasFixedSize() && rule.getFixedSize() == 0 ? KeywordForm::flag : KeywordForm::record;
}

ParsedDeck parse_deck(DeckText text, const std::string &path)
try {
  const Opm::Deck deck = parse_text(text.text);
  const Opm::UnitSystem &units = deck.getActiveUnitSystem();
  ParsedDeck parsed = {{},
                       units.to_si(Opm::UnitSystem::measure::length, 1),
                       units.to_si(Opm::UnitSystem::measure::volume, 1)};
  for (const Opm::DeckKeyword &keyword : deck) {
    const std::size_t line =
        keyword.location().filename == "<memory string>" ? keyword.location().lineno : 0;
    Keyword &own = parsed.keywords.emplace_back(
        Keyword{keyword.name(), line - 1 < text.places.size() ? text.places[line - 1] : path});
    if (const KeywordForm form = form_of(own.name); form != KeywordForm::unknown) {
      const Opm::ParserKeyword &rule = parser().getParserKeywordFromDeckName(own.name);
      own.is_of_grid = rule.isValidSection("GRID") || rule.isValidSection("EDIT");
      own.is_array = form == KeywordForm::array;
    }
    if (const auto array = text.arrays.find(line); array != text.arrays.end())
      own.values = std::move(array->second);
    else
      copy_data(keyword, own);
  }
  return parsed;
} catch (const std::exception &error) {
  throw InputError(path + ": OPM cannot read this file: " + explained(error, text.places) +
                   "\nMend the file.");
}

CornerPointGrid block_centred_grid(const CornerPointGrid::Size &size,
                                   const std::map<std::string, std::vector<double>> &arrays)
try {
  Opm::Deck deck = parse_text("DIMENS\n" + std::to_string(size[0]) + " " + std::to_string(size[1]) +
                              " " + std::to_string(size[2]) + " /\n");
  const Opm::UnitSystem metric = Opm::UnitSystem::newMETRIC();
  for (const auto &[name, values] : arrays)
    deck.addKeyword(Opm::DeckKeyword(parser().getKeyword(name), values, metric, metric));
  const Opm::EclipseGrid grid(deck);
  return {size, grid.getCOORD(), grid.getZCORN()};
} catch (const InputError &) {
  throw;
} catch (const std::exception &error) {
  throw InputError("OPM cannot make its grid: " + explained(error) +
                   "\nGive COORD and ZCORN, or DX, DY, DZ and TOPS.");
}

ResultFile read_result_file(const std::string &path)
try {
  Opm::EclIO::EclFile file(path);
  ResultFile result;
  int index = 0;
  for (const auto &[name, type, size] : file.getList()) {
    const auto take = [&, &name = name](const auto &values) {
      result.numbers.try_emplace(name, values.begin(), values.end());
    };
    const int own = index++;
    // The rest is of local grids, but for the connections at the end of an EGRID file.
    if (result.words.count("LGR") > 0 && name.rfind("NNC", 0) != 0)
      continue;
    if (type == Opm::EclIO::INTE)
      take(file.get<int>(own));
    else if (type == Opm::EclIO::REAL)
      take(file.get<float>(own));
    else if (type == Opm::EclIO::DOUB)
      take(file.get<double>(own));
    else if (type == Opm::EclIO::CHAR && size > 0)
      result.words.emplace(name, trimmed(file.get<std::string>(own)[0]));
  }
  return result;
} catch (const std::exception &error) {
  throw InputError(path + ": OPM cannot read this file: " + explained(error) +
                   "\nIt may be damaged or cut off: have the simulator write it again.");
}
} // namespace wgmg::internal
#else
namespace wgmg::internal
{
void require_opm(const std::string &path)
{
  throw InputError(path + ": this build of wgmg cannot read Eclipse files.\n"
                          "Install OPM's opm-common (libopm-common-dev), and build anew.");
}

// Nothing reaches the others.

KeywordForm form_of(const std::string & /*keyword*/)
{
  return KeywordForm::unknown;
}

ParsedDeck parse_deck(DeckText /*text*/, const std::string & /*path*/)
{
  return {};
}

CornerPointGrid block_centred_grid(const CornerPointGrid::Size & /*size*/,
                                   const std::map<std::string, std::vector<double>> & /*arrays*/)
{
  return {};
}

ResultFile read_result_file(const std::string & /*path*/)
{
  return {};
}
} // namespace wgmg::internal
#endif
