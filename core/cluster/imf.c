#include "cluster/imf.h"

#include <math.h>

/* dN/dm is proportional to m^-slope up to `until`, and continuous. */
typedef struct {
    double slope, until;
} power_law;

static const power_law laws[][TT_IMF_PIECES] = {
    /* Kroupa 2001, MNRAS 322, 231, eq. 2 */
    [TT_IMF_KROUPA] = {{0.3, 0.08}, {1.3, 0.5}, {2.3, INFINITY}},
    /* Salpeter 1955, ApJ 121, 161 */
    [TT_IMF_SALPETER] = {{2.35, INFINITY}},
};

tt_imf tt_imf_make(tt_imf_kind kind, double least, double most)
{
    tt_imf imf = {0};
    double start = least, height = 1, total = 0;
    for (int k = 0; k < TT_IMF_PIECES; k++) {
        const power_law *law = &laws[kind][k];
        const double end = fmin(law->until, most), power = 1 - law->slope;
        if (end <= start)
            continue;
        const double number = height * start * expm1(power * log(end / start)) / power;
        imf.piece[imf.count].power = power;
        imf.piece[imf.count].from = pow(start, power);
        imf.piece[imf.count].to = pow(end, power);
        imf.piece[imf.count++].share = number;
        total += number;
        height *= pow(end / start, -law->slope);
        start = end;
    }
    for (int k = 0; k < imf.count; k++)
        imf.piece[k].share /= total;
    return imf;
}

double tt_imf_quantile(const tt_imf *imf, double fraction)
{
    if (imf->count == 0)
        return 1;
    int k = 0;
    while (k + 1 < imf->count && fraction > imf->piece[k].share)
        fraction -= imf->piece[k++].share;
    const double part = fmin(fraction / imf->piece[k].share, 1);
    return pow((1 - part) * imf->piece[k].from + part * imf->piece[k].to, 1 / imf->piece[k].power);
}

double tt_imf_fraction(const tt_imf *imf, double mass)
{
    double fraction = 0;
    for (int k = 0; k < imf->count; k++) {
        const double from = imf->piece[k].from, to = imf->piece[k].to;
        const double part = (pow(mass, imf->piece[k].power) - from) / (to - from);
        fraction += imf->piece[k].share * fmin(fmax(part, 0), 1);
    }
    return fraction;
}
