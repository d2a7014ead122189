#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace wgmg::internal
{
/// Steps through the words and numbers of an MSH file, text or binary. Whatever is not as expected
/// throws an InputError with the line, or the byte in a binary file.
class MshCursor
{
public:
  MshCursor(std::string path, std::string_view bytes);

  /// Reads the number 1 that gives the byte order. `size_width` is the writer's sizeof(size_t).
  void switch_to_binary(unsigned int size_width);

  /// The name of the next section, without its $; empty at the end of the file.
  std::string begin_section();
  void end_section();
  void skip_section();

  /// These are text in every file.
  std::string_view word(const char *what);
  int text_integer(const char *what);
  std::string_view rest_of_line();
  void end_line();

  /// These are binary in a binary file.
  int integer(const char *what);
  std::uint64_t size(const char *what);
  double real(const char *what);
  void end_record();

  bool is_binary() const { return binary; }
  [[noreturn]] void fail(const std::string &text) const;
  [[noreturn]] void damaged(const std::string &cause) const;

private:
  template <typename T>
  T parse(const char *what);
  template <typename T>
  T load(const char *what);
  void skip_space();
  [[noreturn]] void truncated(const std::string &what) const;
  [[noreturn]] void unexpected(const std::string &what, std::string_view found) const;

  std::string path;
  std::string_view bytes;
  std::size_t position = 0;
  std::string section;
  bool binary = false;
  bool swapped = false;
  unsigned int size_width = 8;
};
} // namespace wgmg::internal
