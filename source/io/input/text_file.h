#pragma once

#include "base/remark.h"

namespace wgmg::internal
{
/// Reads a file as UTF-8 with plain spaces and "\n" line ends, however it was saved. Errors begin
/// with `origin`, the place that names the file, unless that is empty.
std::string read_text_file(const std::string &path, const std::string &origin,
                           std::size_t max_bytes, Remarks &remarks);

/// The two steps of read_text_file(). A gzip file is unpacked.
std::string read_bytes(const std::string &path, const std::string &origin, std::size_t max_bytes,
                       std::size_t max_unpacked);
std::string decoded(const std::string &bytes, const std::string &path, const std::string &origin,
                    Remarks &remarks);

/// The text as one line of plain characters.
std::string as_one_line(const std::string &text);

/// A path as the user typed it, with a leading ~ made the home folder.
std::string expand_home(const std::string &path);

/// The path of an input file that the user named relative to `folder`. Throws InputError unless it
/// is a regular file that can be read.
std::string find_input_file(const std::string &name, const std::string &folder,
                            const std::string &origin);

std::string absolute_path(const std::string &path);

/// Bytes of main memory in this machine.
double physical_memory();
} // namespace wgmg::internal
