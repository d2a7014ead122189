#pragma once

#include "io/tables/table_file.h"

namespace wgmg::internal
{
/// A column of a table under its heading.
struct NamedColumn
{
  std::string name; ///< in lower case
  std::vector<double> values;
  bool has_words = false;
  std::string bad_number, negative; ///< the message on the first such value, with its line
};

/// Whether the name is that of a coefficient or a position.
bool is_known_column(const std::string &name);

/// Whether it is that of an entry of the diagonal.
bool names_an_axis(const std::string &name);

/// Whether it is that of a coordinate or an index along an axis.
bool names_a_position(const std::string &name);

/// Chooses the columns of the coefficient by their names, and puts the values where the columns of
/// positions say. These give the table its size, if it has none. Throws InputError.
void take_named_columns(std::vector<NamedColumn> columns, const TableRequest &request,
                        TableFile &table);
} // namespace wgmg::internal
