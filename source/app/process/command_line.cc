#include "app/process/command_line.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "io/input/read_settings.h"

#include <boost/program_options.hpp>

#include <sstream>

namespace wgmg::internal
{
namespace po = boost::program_options;

CommandLine::CommandLine(const int argc, const char *const *argv)
{
  po::options_description options("Options", 100);
  const auto add = [&](const char *name, const po::value_semantic *value, const char *meaning) {
    options.add_options()(name, value, meaning);
  };
  bool help = false, version = false, print_parameters = false;
  add("set", po::value(&overrides)->value_name("'Section/Entry=value'"),
      "set an entry, whatever the file says; repeatable");
  add("validate", po::bool_switch(&validate), "read and check all input, and solve nothing");
  add("print-parameters", po::bool_switch(&print_parameters),
      "print every entry with its default and meaning");
  add("quiet,q", po::bool_switch(&quiet), "print only warnings and errors");
  add("help,h", po::bool_switch(&help), "print this text");
  add("version", po::bool_switch(&version), "print the version");

  std::vector<std::string> files;
  const std::string hint = "\nUsage: wgmg [options] FILE.prm. See wgmg --help.";
  try {
    const auto style =
        po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
    const po::parsed_options parsed =
        po::command_line_parser(argc, argv).options(options).style(style).run();
    files = po::collect_unrecognized(parsed.options, po::include_positional);
    po::variables_map values;
    po::store(parsed, values);
    po::notify(values);
  } catch (const po::error &error) {
    throw InputError(error.what() + ("." + hint));
  }

  if (help) {
    std::ostringstream text;
    text << "Usage: wgmg [options] FILE.prm\n"
            "       mpirun -np N wgmg [options] FILE.prm\n\n"
            "Solves -div(A grad u) = f in 2D or 3D by the weak Galerkin method.\n\n"
         << options
         << "\nExit status: 0 solved, 2 bad input, 3 the solver did not converge, 1 anything "
            "else.\n";
    answer = text.str();
  } else if (version)
    answer = "wgmg " WGMG_VERSION "\n";
  else if (print_parameters)
    answer = default_parameters();
  else if (files.empty())
    throw InputError("no parameter file is given." + hint);
  else if (files.size() > 1)
    throw InputError("give one parameter file, not " + join(files, " and ") +
                     ". A --set with spaces needs quotes." + hint);
  else
    file = files[0];
}
} // namespace wgmg::internal
