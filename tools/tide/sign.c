#include "sign.h"

#include "base/symmetric.h"

/* A positive trace of more than this share of the norm is no noise. */
static const double CLEAR_TRACE = 0.2;

/* By Poisson's equation the trace is -4 pi G rho. */
bool sign_is_suspect(const double tensor[TT_COMPONENTS])
{
    return tensor[TT_XX] + tensor[TT_YY] + tensor[TT_ZZ] > CLEAR_TRACE * tt_tensor_norm(tensor);
}

void sign_warn(const cli *args, const tt_reader *reader)
{
    cli_warn(args,
             "warning: %s:%zu: the tensor's trace means a negative density: is its sign flipped? "
             "It must be minus the second derivatives of the potential",
             tt_reader_name(reader), tt_reader_line(reader));
}
