#include "analysis/profile.h"

#include "base/vec3.h"

/* How many stars lie inside an edge. Even steps in the logit of that number are nearly even in
 * log r, in the core as in the halo, yet leave no bin empty. */
static size_t stars_inside(size_t stars, size_t edge, size_t bins)
{
    if (edge == 0 || edge == bins)
        return edge ? stars : 0;
    const double spare = (double)(stars - TT_FEWEST_IN_BIN * bins);
    const double in_first = fmin(sqrt(spare) / 2, spare / (double)bins);
    const double widest = spare > 1 ? log(spare / in_first - 1) : 0;
    const double place = bins > 2 ? (2 * (double)edge - (double)bins) / (double)(bins - 2) : 0;
    return TT_FEWEST_IN_BIN * edge + (size_t)(spare / (1 + exp(-widest * place)));
}

static double edge_radius(const tt_shells *shells, size_t inside)
{
    const size_t next = inside < shells->count ? inside : inside - 1;
    return inside ? (shells->shell[inside - 1].radius + shells->shell[next].radius) / 2 : 0;
}

/* A binary moves as its centre of mass. The anisotropy is that of Binney & Tremaine (2008, eq.
 * 4.61), or its like in the plane of the sky. */
static void add_kinematics(tt_bin *bin, const tt_analysis *analysis, const tt_shell *first,
                           int axis)
{
    const tt_diagnostics *found = &analysis->found;
    const bool is_projected = axis != TT_UNPROJECTED;
    double radial = 0, tangential = 0, along_sight = 0;
    for (const tt_shell *shell = first; shell < first + bin->count; shell++) {
        const tt_star *star = &analysis->star[shell->star];
        double x[TT_UNPROJECTED + 1], v[TT_UNPROJECTED + 1] = {0};
        tt_subtract(star->x, found->core.centre, x);
        tt_subtract(tt_diagnostics_body(found, shell->star)->v, found->members.v, v);
        along_sight += star->m * v[axis] * v[axis];
        x[axis] = v[axis] = 0;
        const double outward = shell->radius > 0 ? tt_dot(x, v) / shell->radius : 0;
        radial += star->m * outward * outward;
        tangential += star->m * (tt_dot(v, v) - outward * outward);
        bin->mass += star->m;
    }
    bin->sigma = sqrt((is_projected ? along_sight : (radial + tangential) / 3) / bin->mass);
    bin->beta = radial + tangential > 0 ? 1 - tangential / ((is_projected ? 1 : 2) * radial) : 0;
}

tt_bin tt_profile_bin(const tt_analysis *analysis, const tt_shells *shells, int axis, size_t index,
                      size_t count)
{
    const size_t first = stars_inside(shells->count, index, count);
    const size_t end = stars_inside(shells->count, index + 1, count);
    const double dimensions = axis == TT_UNPROJECTED ? 3 : 2;
    tt_bin bin = {edge_radius(shells, first), edge_radius(shells, end), .count = end - first};
    /* The central bin's radius halves its volume. */
    bin.radius = first ? sqrt(bin.inner * bin.outer) : bin.outer * exp2(-1 / dimensions);
    add_kinematics(&bin, analysis, &shells->shell[first], axis);
    bin.density = bin.mass / ((axis == TT_UNPROJECTED ? 4 * M_PI / 3 : M_PI) *
                              (pow(bin.outer, dimensions) - pow(bin.inner, dimensions)));
    size_t inside = first;
    while (inside < end && shells->shell[inside].radius <= bin.radius)
        inside++;
    bin.inside = inside ? shells->shell[inside - 1].inside : 0;
    return bin;
}
