/* Traceless Cartesian expansions of 1 / r (Dehnen 2002), for *_kernel.c
 * files. Whoever includes this first defines the type `real`, which may be a vector.
 *
 * With D the gradient, masses at z - s have the potential M(D) (1 / |x - z|), where the multipoles
 * M are the coefficients of the sum of m exp(s.D). Since 1 / r is harmonic, Dz^2 = -Dx^2 - Dy^2. So
 * degree n needs only 2n + 1 terms: the even ones Dx^(n-b) Dy^b, and the odd Dx^(n-1-b) Dy^b Dz.
 * A field's local expansion lists its derivatives in the same order. */
#ifndef TT_FORCE_EXPANSION_H
#define TT_FORCE_EXPANSION_H

#include "force/lanes.h"

/* Clang unrolls some nests of the highest degrees only in part, which costs no more than time. */
#if defined(__clang__)
#pragma clang diagnostic ignored "-Wpass-failed"
#endif

#define TERMS(degree) (((degree) + 1) * ((degree) + 1))
#define EVEN(n, b) ((n) * (n) + (b))
#define ODD(n, b) ((n) * (n) + (n) + 1 + (b))
#define EACH_TERM(i, degree) _Pragma("GCC unroll 128") for (int(i) = 0; (i) < TERMS(degree); (i)++)
#define UP_TO(i, first, last) UNROLLED for (int(i) = (first); (i) <= (last); (i)++)

/* Adds s.D times degree n - 1 of `from` to degree n. */
HOT void add_product(real *to, const real s[3], const real *from, int n)
{
    UP_TO(b, 0, n)
    {
        real sum = to[EVEN(n, b)];
        if (b < n)
            sum += s[0] * from[EVEN(n - 1, b)];
        if (b > 0)
            sum += s[1] * from[EVEN(n - 1, b - 1)];
        if (b < n - 1)
            sum -= s[2] * from[ODD(n - 1, b)];
        if (b > 1)
            sum -= s[2] * from[ODD(n - 1, b - 2)];
        to[EVEN(n, b)] = sum;
    }
    UP_TO(b, 0, n - 1)
    {
        real sum = to[ODD(n, b)] + s[2] * from[EVEN(n - 1, b)];
        if (b < n - 1)
            sum += s[0] * from[ODD(n - 1, b)];
        if (b > 0)
            sum += s[1] * from[ODD(n - 1, b - 1)];
        to[ODD(n, b)] = sum;
    }
}

HOT real whole(int n)
{
    return (real){0} + (float)n;
}

/* mass exp(s.D). */
HOT void point_multipoles(real *to, real mass, const real s[3], int degree)
{
    EACH_TERM(i, degree) to[i] = i ? whole(0) : mass;
    UP_TO(n, 1, degree)
    {
        const real share = 1 / whole(n);
        add_product(to, (real[]){s[0] * share, s[1] * share, s[2] * share}, to, n);
    }
}

/* Adds the rate of those, where s changes at the rate v. */
HOT void add_point_rates(real *to, const real *point, const real v[3], int degree)
{
    UP_TO(n, 1, degree) add_product(to, v, point, n);
}

/* The multipoles about a centre that lies s further on: exp(s.D) times them, by Horner's rule. */
HOT void shift_multipoles(real *to, const real *from, const real s[3], int degree)
{
    to[0] = from[0];
    UP_TO(top, 1, degree)
    {
        const real share = 1 / whole(degree + 1 - top);
        UP_TO(down, 0, top - 1)
        {
            const int n = top - down;
            UP_TO(i, 0, 2 * n) to[EVEN(n, i)] = from[EVEN(n, i)];
            add_product(to, (real[]){s[0] * share, s[1] * share, s[2] * share}, to, n);
        }
    }
}

/* The derivatives of 1 / r at x, given 1 / r, each from the two degrees below. */
HOT void point_field(real *to, const real x[3], real inverse, int degree)
{
    const real inverse2 = inverse * inverse;
    to[0] = inverse;
    UP_TO(n, 1, degree)
    {
        const real one = inverse2 * (whole(1 - 2 * n) / whole(n)),
                   two = inverse2 * (whole(1 - n) / whole(n));
        UP_TO(i, 0, 2 * n)
        {
            const int c = i > n, b = i - c * (n + 1), a = n - b - c;
            real sum = {0};
            if (c > 0)
                sum = one * x[2] * to[EVEN(n - 1, b)];
            if (a > 0)
                sum += whole(a) * (one * x[0]) * to[EVEN(n - 1, b) + c * n];
            if (b > 0)
                sum += whole(b) * (one * x[1]) * to[EVEN(n - 1, b - 1) + c * n];
            if (a > 1)
                sum += whole(a * (a - 1)) * two * to[EVEN(n - 2, b) + c * (n - 1)];
            if (b > 1)
                sum += whole(b * (b - 1)) * two * to[EVEN(n - 2, b - 2) + c * (n - 1)];
            to[EVEN(n, i)] = sum;
        }
    }
}

/* Adds to degree n of a local expansion what degree k of M(D) makes of a field. With the field of a
 * point this is M2L; with a point's multipoles it moves a local expansion to that point. */
HOT void add_contraction(real *to, int n, const real *multipoles, int k, const real *field)
{
    const int m = n + k;
    UP_TO(b, 0, n)
    {
        real sum = to[EVEN(n, b)];
        UP_TO(j, 0, k) sum += multipoles[EVEN(k, j)] * field[EVEN(m, b + j)];
        UP_TO(j, 0, k - 1) sum += multipoles[ODD(k, j)] * field[ODD(m, b + j)];
        to[EVEN(n, b)] = sum;
    }
    UP_TO(b, 0, n - 1)
    {
        real sum = to[ODD(n, b)];
        UP_TO(j, 0, k) sum += multipoles[EVEN(k, j)] * field[ODD(m, b + j)];
        UP_TO(j, 0, k - 1)
        sum -= multipoles[ODD(k, j)] * (field[EVEN(m, b + j)] + field[EVEN(m, b + j + 2)]);
        to[ODD(n, b)] = sum;
    }
}

#endif
