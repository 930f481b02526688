#include "analysis/shells.h"

#include <stdlib.h>

#include "base/vec3.h"

static int compare_shells(const void *first, const void *second)
{
    const tt_shell *a = first, *b = second;
    if (a->radius != b->radius)
        return a->radius < b->radius ? -1 : 1;
    return (a->star > b->star) - (a->star < b->star);
}

bool tt_shells_sort(tt_shells *shells, const tt_star *stars, size_t count, const tt_bodies *bodies,
                    const double centre[3], int axis, tt_error *err)
{
    *shells = (tt_shells){0};
    if (!TT_ALLOCATE(shells->shell, count, err))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        double d[TT_UNPROJECTED + 1];
        tt_subtract(stars[i].x, centre, d);
        d[axis] = 0;
        if (!bodies || bodies->body[bodies->of_star[i]].is_bound)
            shells->shell[shells->count++] = (tt_shell){tt_norm(d), .star = i};
    }
    qsort(shells->shell, shells->count, sizeof *shells->shell, compare_shells);
    double inside = 0;
    for (tt_shell *shell = shells->shell; shell < shells->shell + shells->count; shell++)
        shell->inside = inside += stars[shell->star].m;
    return true;
}

double tt_lagrange_radius(const tt_shells *shells, double fraction)
{
    /* Of 1000 equal masses the 500th completes the half, whichever way their sum is rounded. */
    const double slack = 1e-10;
    const tt_shell *shell = shells->shell, *last = shell + shells->count - 1;
    while (shell < last && shell->inside < (fraction - slack) * last->inside)
        shell++;
    return shell->radius;
}
