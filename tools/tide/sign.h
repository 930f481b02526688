/* A tensor stream whose sign seems to be flipped. */
#ifndef TT_TOOLS_SIGN_H
#define TT_TOOLS_SIGN_H

#include "../cli/cli.h"
#include "tidaltensor/tensor.h"

bool sign_is_suspect(const double tensor[TT_COMPONENTS]);

/* Of the row that was read last. */
void sign_warn(const cli *args, const tt_reader *reader);

#endif
