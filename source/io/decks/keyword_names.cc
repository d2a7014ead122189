#include "io/decks/keyword_names.h"

#include <regex>

namespace wgmg::internal
{
bool is_applied(const std::string &keyword, const bool with_grid)
{
  static const std::regex always("PERM[XYZ]|NTG|PORO|PORV|MULTPV|ACTNUM"),
      on_mesh("MULT([XYZ]-?|FLT|REGT)|TRAN[XYZ]|EDITNNC|NONNC|PINCH(OUT)?|MINPVV?|MINPORV|DZNET");
  return std::regex_match(keyword, always) || (with_grid && std::regex_match(keyword, on_mesh));
}

bool is_harmless(const std::string &keyword, const bool with_grid)
{
  static const std::regex shape("DIMENS|SPECGRID|COORD|ZCORN|D[XYZ]V?|TOPS|DEPTHZ?|GDFILE|GRIDUNIT|"
                                "COORDSYS|MAPAXES|MAPUNITS|GDORIENT|FAULTS"),
      control("RUNSPEC|GRID|EDIT|REGIONS|(NO)?ECHO|(NO)?WARN|MESSAGES?|MSGFILE|COLUMNS|FORMFEED|"
              "DEBUG|EXTRAPMS|IMPORT|ENDFIN|NEWTRAN|OLDTRANR?|NOGGF|GRIDFILE|INIT|RPT\\w+|FILEUNIT|"
              "GRIDOPTS|NOCASC|BOUNDARY|TOLCRIT|SOLVDIRS"),
      // Regions that only choose tables or reports, and what concerns several phases or heat.
      others(
          "(SAT|IMB|EQL|PVT|FLUX|MULT|OPER|ROCK|END|MISC|SURF|PLMIX|RESID|EOS|TRK|WH[23]|KRN?)NUM|"
          "(KR|IMB)NUM[XYZ]-?|FIP\\w+|SWATINIT|I?S(W|G|OW|OG)(L|U|CR|LPC)[XYZ]?-?|I?KR[WOG]\\w*-?|"
          "I?PC[WG]|SWAT|SGAS|SOIL|PRESSURE|RS|RV|PBUB|TEMPI|JFUNCR?|THPRESFT|THC\\w+|HEATCRT?|"
          "SPECROCK|DIFFM\\w+-?|DISPERC|RHO|ROCKDEN|ROCKFRAC");
  return std::regex_match(keyword, shape) || std::regex_match(keyword, control) ||
         std::regex_match(keyword, others) ||
         (!with_grid && (keyword == "ADDZCORN" || keyword == "EQLZCORN" || keyword == "NONNC"));
}
} // namespace wgmg::internal
