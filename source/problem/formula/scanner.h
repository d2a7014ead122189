#pragma once

#include <string>
#include <string_view>

namespace wgmg::internal::formula
{
struct Token
{
  enum class Kind
  {
    number,
    name,
    symbol,
    end
  };

  Kind kind = Kind::end;
  std::string_view text; ///< `**`, `&` and `|` come as `^`, `&&` and `||`
  std::size_t position = 0;
  double value = 0; ///< of a number
};

/// Cuts a formula into tokens.
class Scanner
{
public:
  explicit Scanner(std::string_view formula);

  const Token &peek() const { return token; }
  Token take();

  /// Takes the next token if it is this symbol.
  bool accept(std::string_view symbol);

  /// Throws an InputError with the cause, the formula around the token, and a mark under it.
  [[noreturn]] void fail(const Token &place, const std::string &cause) const;

private:
  void scan();
  void scan_number();

  std::string_view formula;
  std::size_t next = 0;
  Token token;
};

/// Whether a constant can have this name: a letter or _, then letters, digits and _.
bool is_name(std::string_view text);
} // namespace wgmg::internal::formula
