#include "problem/formula/parser.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "base/spelling.h"
#include "problem/formula/scanner.h"

#include <algorithm>
#include <cmath>

namespace wgmg::internal::formula
{
namespace
{
constexpr int comparison_level = 3;
constexpr int product_level = 5;

/// How tightly an operator binds, as in muparser; zero for any other token.
int level_of(const Token &token)
{
  static const std::map<std::string_view, int> levels = {{"||", 1}, {"&&", 2}, {"<", 3},  {"<=", 3},
                                                         {">", 3},  {">=", 3}, {"==", 3}, {"!=", 3},
                                                         {"+", 4},  {"-", 4},  {"*", 5},  {"/", 5}};
  const auto found = levels.find(token.text);
  return found == levels.end() ? 0 : found->second;
}

/// Functions that are one over another.
const std::map<std::string, std::string> reciprocals = {
    {"cot", "tan"}, {"csc", "sin"}, {"sec", "cos"}};

/// Functions of any number of arguments, and the operation that joins them.
const std::map<std::string, std::string> reductions = {
    {"avg", "+"}, {"sum", "+"}, {"min", "min"}, {"max", "max"}};

std::vector<std::string> function_names()
{
  std::vector<std::string> names;
  for (const Operation &operation : all_operations())
    if (is_name(operation.name))
      names.emplace_back(operation.name);
  for (const auto *table : {&reciprocals, &reductions})
    for (const auto &function : *table)
      names.push_back(function.first);
  return names;
}

bool is_function(const std::string &name)
{
  return find_operation(name) != nullptr || reciprocals.count(name) + reductions.count(name) > 0;
}

/// Recursive descent, with one function for each line of the grammar:
///
///     choice  = binary ["?" choice ":" choice]
///     binary  = signed {operator signed}
///     signed  = ("+" | "-") signed | primary ["^" signed]
///     primary = number | name | name "(" choice {"," choice} ")" | "(" choice ")"
class Parser
{
public:
  Parser(const std::string &text, const Names &known, Graph &graph)
      : scanner(text), known(known), constants(known.constants), graph(graph)
  {
  }

  std::vector<NodeIndex> components()
  {
    std::vector<NodeIndex> roots;
    do {
      const Token first = scanner.peek();
      roots.push_back(choice());
      if (const auto value = graph[roots.back()].constant; value && !std::isfinite(*value))
        scanner.fail(first, "the value is not finite.\nLook for a division by zero, or a root or "
                            "logarithm of a negative number.");
    } while (scanner.accept(";") && scanner.peek().kind != Token::Kind::end);
    if (scanner.peek().kind != Token::Kind::end)
      fail_after_value("an operator");
    return roots;
  }

private:
  NodeIndex choice()
  {
    const NodeIndex condition = binary(1);
    if (!scanner.accept("?"))
      return condition;
    descend();
    const NodeIndex yes = choice();
    expect(":");
    const NodeIndex no = choice();
    --depth;
    return graph.apply("if", {condition, yes, no});
  }

  NodeIndex binary(const int level)
  {
    if (level > product_level)
      return signed_value();
    NodeIndex left = binary(level + 1);
    while (level_of(scanner.peek()) == level) {
      const Token symbol = scanner.take();
      left = graph.apply(symbol.text, {left, binary(level + 1)});
      if (level == comparison_level && level_of(scanner.peek()) == level)
        scanner.fail(scanner.peek(),
                     "comparisons cannot be chained.\nFor a < x < b, write a < x && x < b.");
    }
    return left;
  }

  NodeIndex signed_value()
  {
    descend();
    NodeIndex node = 0;
    if (scanner.accept("-"))
      node = graph.apply("~", {signed_value()});
    else if (scanner.accept("+"))
      node = signed_value();
    else {
      node = primary();
      if (scanner.accept("^"))
        node = graph.apply("pow", {node, signed_value()});
    }
    --depth;
    return node;
  }

  NodeIndex primary()
  {
    if (scanner.accept("(")) {
      const NodeIndex node = choice();
      expect(")");
      return node;
    }
    const Token token = scanner.take();
    if (token.kind == Token::Kind::number)
      return graph.constant(token.value);
    if (token.kind == Token::Kind::name)
      return scanner.accept("(") ? call(token) : variable(token);
    scanner.fail(token, "expected a number, a name or \"(\", but " + describe(token) + ".");
  }

  NodeIndex variable(const Token &token)
  {
    // The user's constants keep their case: with R defined, r is more likely a radius than R.
    if (const auto found = constants.find(std::string(token.text)); found != constants.end())
      return graph.constant(found->second);
    if (const auto found = known.definitions.find(std::string(token.text));
        found != known.definitions.end()) {
      const auto [copy, is_new] = copies.try_emplace(found->second, found->second);
      if (is_new && &graph != &known.graph)
        copy->second = graph.insert(known.graph, {found->second})[0];
      return copy->second;
    }
    const std::string name = lower_case(token.text);
    if (name == "x" || name == "y" || name == "z")
      return name[0] - 'x';
    if (known.has_normal && (name == "nx" || name == "ny" || name == "nz") && !is_defined(name))
      return graph.face_variable(name[1] - 'x');
    if (name == "pi" || name == "_pi")
      return graph.constant(M_PI);
    if (name == "_e")
      return graph.constant(M_E);
    if (is_function(name))
      scanner.fail(token, name + " is a function.\nPut its argument in parentheses.");

    std::vector<std::string> names = {"x", "y", "z", "pi"};
    for (const auto &constant : constants)
      names.push_back(constant.first);
    for (const auto &definition : known.definitions)
      names.push_back(definition.first);
    scanner.fail(token, "unknown name " + in_quotes(token.text) + ".\nThe nearest known name is " +
                            in_quotes(nearest_name(token.text, names)) +
                            "; \"Constants\" and \"Definitions\" define more.");
  }

  bool is_defined(const std::string &name) const
  {
    return constants.count(name) + known.definitions.count(name) > 0;
  }

  NodeIndex call(const Token &token)
  {
    const std::string name = lower_case(token.text);
    if (!is_function(name))
      scanner.fail(token, explain_unknown_function(token));
    std::vector<NodeIndex> arguments = {choice()};
    while (scanner.accept(","))
      arguments.push_back(choice());
    expect(")");

    if (const auto found = reductions.find(name); found != reductions.end()) {
      NodeIndex node = arguments[0];
      for (std::size_t i = 1; i < arguments.size(); ++i)
        node = graph.apply(found->second, {node, arguments[i]});
      const auto count = static_cast<double>(arguments.size());
      return name == "avg" ? graph.apply("/", {node, graph.constant(count)}) : node;
    }
    const auto reciprocal = reciprocals.find(name);
    const std::string &base = reciprocal == reciprocals.end() ? name : reciprocal->second;
    if (const unsigned int n = find_operation(base)->n_arguments; arguments.size() != n)
      scanner.fail(token, name + "() takes " + std::to_string(n) +
                              (n == 1 ? " argument" : " arguments") + ", not " +
                              std::to_string(arguments.size()) +
                              ".\nCommas separate arguments; decimals take a point.");
    const NodeIndex node = graph.apply(base, arguments);
    return base == name ? node : graph.apply("/", {graph.constant(1), node});
  }

  std::string explain_unknown_function(const Token &token) const
  {
    const std::string name = lower_case(token.text);
    if (name == "int")
      return "int() rounds in deal.II and cuts off the fraction elsewhere.\nSay which you mean: "
             "round(), trunc(), floor() or ceil().";
    if (name == "rand" || name == "rand_seed")
      return name + "() would give a point another value each time.\nPut random values in a "
                    "\"Coefficient table\".";
    if (name == "x" || name == "y" || name == "z" || name == "pi" ||
        is_defined(std::string(token.text)))
      return in_quotes(token.text) + " is not a function.\nFor a product, put * after it.";
    return "unknown function " + in_quotes(token.text) + ".\nThe nearest known function is " +
           in_quotes(nearest_name(name, function_names())) + ".";
  }

  void descend()
  {
    if (depth++ > max_nesting)
      scanner.fail(scanner.peek(), "the formula is nested more than " +
                                       std::to_string(max_nesting) + " deep.\nSimplify it.");
  }

  void expect(const std::string_view symbol)
  {
    if (!scanner.accept(symbol))
      fail_after_value(in_quotes(symbol));
  }

  [[noreturn]] void fail_after_value(const std::string &expected) const
  {
    const Token &token = scanner.peek();
    std::string cause = "expected " + expected + ", but " + describe(token) + ".";
    if (token.text == ",")
      cause += "\nDecimals take a point (1.5), and components are separated by \";\".";
    else if (token.text == "=")
      cause += "\nTo compare, write ==, <= or >=.";
    else if (token.text == "%")
      cause += "\nFor a remainder, write fmod(a, b).";
    else if (lower_case(token.text) == "and" || lower_case(token.text) == "or")
      cause += "\nWrite && for and, || for or.";
    else if (token.kind == Token::Kind::name || token.kind == Token::Kind::number ||
             token.text == "(")
      cause += "\nA product needs *, an exponent is written 1e-3, and components are separated "
               "by \";\".";
    scanner.fail(token, cause);
  }

  static std::string describe(const Token &token)
  {
    return token.kind == Token::Kind::end ? "the formula ends" : "found " + in_quotes(token.text);
  }

  Scanner scanner;
  const Names &known;
  const std::map<std::string, double> &constants;
  Graph &graph;
  std::map<NodeIndex, NodeIndex> copies; ///< of the definitions that were met
  unsigned int depth = 0;
};
} // namespace

std::vector<NodeIndex> parse(const std::string &text, const Names &names, Graph &graph)
{
  if (text.size() > max_length)
    throw InputError("the formula has " + with_commas(text.size()) + " characters; the limit is " +
                     with_commas(max_length) +
                     ".\nGive data that vary from place to place by material or in a table.");
  return Parser(text, names, graph).components();
}
} // namespace wgmg::internal::formula
