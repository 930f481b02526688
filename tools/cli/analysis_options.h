/* What tt-members and tt-profile share: finding the cluster in a table of stars. */
#ifndef TT_CLI_ANALYSIS_OPTIONS_H
#define TT_CLI_ANALYSIS_OPTIONS_H

#include "analysis/analysis.h"
#include "cli.h"

extern const cli_option cli_analysis_options[]; /* --direct, --threads */

bool cli_analysis_choose(const cli *args, tt_analysis_options *options, tt_error *err);

/* Of the stars that were read from `reader`, with any gas that its header notes. */
bool cli_analyse(const cli *args, const tt_reader *reader, const tt_stars *stars,
                 tt_analysis_options options, tt_analysis *analysis, tt_error *err);

/* The density centre and the members' mean velocity. */
bool cli_note_centre(tt_writer *writer, const tt_analysis *analysis, tt_units units, tt_error *err);

#endif
