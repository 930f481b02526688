/* The size of a symmetric tensor, held as its six components. */
#ifndef TT_BASE_SYMMETRIC_H
#define TT_BASE_SYMMETRIC_H

#include "base/vec3.h"
#include "tidaltensor/tensor.h"

/* How often a component stands in the full matrix. */
static inline double tt_tensor_multiplicity(int component)
{
    return component == TT_XX || component == TT_YY || component == TT_ZZ ? 1 : 2;
}

/* Frobenius's. */
static inline double tt_tensor_norm(const double tensor[TT_COMPONENTS])
{
    const double diagonal[3] = {tensor[TT_XX], tensor[TT_YY], tensor[TT_ZZ]};
    const double off[3] = {tensor[TT_XY], tensor[TT_XZ], tensor[TT_YZ]};
    return sqrt(tt_dot(diagonal, diagonal) + 2 * tt_dot(off, off));
}

#endif
