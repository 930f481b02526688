/* Initial mass functions: power laws, broken or not, between two masses in Msun. */
#ifndef TT_CLUSTER_IMF_H
#define TT_CLUSTER_IMF_H

typedef enum { TT_IMF_EQUAL, TT_IMF_KROUPA, TT_IMF_SALPETER } tt_imf_kind;

enum { TT_IMF_PIECES = 3 };

typedef struct {
    struct {
        double power;    /* the number of stars below m grows as m^power */
        double from, to; /* m^power at the piece's ends */
        double share;    /* of all stars */
    } piece[TT_IMF_PIECES];
    int count;
} tt_imf;

/* Needs 0 < least < most. */
tt_imf tt_imf_make(tt_imf_kind kind, double least, double most);

/* The mass below which that fraction of the stars lies; 1 for equal masses. */
double tt_imf_quantile(const tt_imf *imf, double fraction);

/* The inverse of that. */
double tt_imf_fraction(const tt_imf *imf, double mass);

#endif
