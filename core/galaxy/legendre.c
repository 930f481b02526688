/* With s = ln r and S = 4 pi G r^2 rho_l, Poisson's equation is Phi'' + Phi' - l(l + 1) Phi = S.
 * So Phi = -(I + O)/(2l + 1), where I integrates S e^((l + 1)(s' - s)) over s' < s, and O
 * integrates S e^(l (s - s')) over s' > s. */
#include "galaxy/legendre.h"

#include <gsl/gsl_integration.h>
#include <string.h>

#include "base/vec3.h"

/* Of Gauss and Legendre's rule, in theta and in each piece. GSL has both rules in static tables. */
enum { ANGLES = 96, RADII = 6 };

/* Beside the monopole's, a pull so weak leaves an order out. */
static const double NEGLIGIBLE = 1e-13;
/* A core's field at the centre is taken from this share of the inner radius. */
static const double CENTRE = 1e-30;

typedef struct {
    double value, slope, curvature;
} derivatives;

typedef struct {
    int l;
    double mu;
    derivatives now, before; /* of P_l(mu) and P_(l-1)(mu) */
} polynomial;

static inline void raise_order(polynomial *p)
{
    const double n = 2 * p->l + 1, a = n / (p->l + 1), b = a - 1;
    const derivatives next = {a * p->mu * p->now.value - b * p->before.value,
                              p->before.slope + n * p->now.value,
                              p->before.curvature + n * p->now.slope};
    p->before = p->now;
    p->now = next;
    p->l++;
}

static inline derivatives next_even_order(polynomial *p)
{
    const derivatives now = p->now;
    raise_order(p);
    raise_order(p);
    return now;
}

typedef struct {
    const tt_legendre_source *source;
    double sine[ANGLES], cosine[ANGLES], weight[ANGLES][TT_EVEN_ORDERS];
    double place[RADII], share[RADII];
} quadrature;

static void set_up(quadrature *q)
{
    gsl_integration_glfixed_table *rule = gsl_integration_glfixed_table_alloc(ANGLES);
    for (size_t i = 0; i < ANGLES; i++) {
        double theta, weight;
        gsl_integration_glfixed_point(0, M_PI / 2, i, &theta, &weight, rule);
        q->sine[i] = sin(theta);
        q->cosine[i] = cos(theta);
        polynomial p = {.mu = q->cosine[i], .now.value = 1};
        for (int k = 0; k < TT_EVEN_ORDERS; k++)
            q->weight[i][k] = (4 * k + 1) * weight * q->sine[i] * next_even_order(&p).value;
    }
    gsl_integration_glfixed_table_free(rule);
    rule = gsl_integration_glfixed_table_alloc(RADII);
    for (size_t i = 0; i < RADII; i++)
        gsl_integration_glfixed_point(0, 1, i, &q->place[i], &q->share[i], rule);
    gsl_integration_glfixed_table_free(rule);
}

static void project(const quadrature *q, double s, double sources[TT_EVEN_ORDERS])
{
    const tt_legendre_source *source = q->source;
    const double r = exp(s), factor = 4 * M_PI * source->gravity * r * r;
    memset(sources, 0, TT_EVEN_ORDERS * sizeof *sources);
    for (int i = 0; i < ANGLES; i++) {
        const double value = source->density(source->model, r * q->sine[i], r * q->cosine[i]);
        for (int k = 0; k < TT_EVEN_ORDERS; k++)
            sources[k] += factor * value * q->weight[i][k];
    }
}

/* S goes as r to this power. In a core, all but the monopole's density falls to the centre. */
static double inner_power(const tt_legendre_expansion *e, int l)
{
    return 2 - e->inner_slope + (e->inner_slope == 0 && l > 0);
}

/* Until its coefficients are known, a piece holds S at its start, and its own parts of I and O. */
enum { SOURCE, OF_INSIDE, OF_OUTSIDE, OUTSIDE };

static void integrate_piece(const quadrature *q, double s, double step,
                            double piece[6][TT_EVEN_ORDERS])
{
    project(q, s, piece[SOURCE]);
    for (int i = 0; i < RADII; i++) {
        double sources[TT_EVEN_ORDERS];
        project(q, s + step * q->place[i], sources);
        for (int k = 0, l = 0; k < TT_EVEN_ORDERS; k++, l += 2) {
            const double part = step * q->share[i] * sources[k];
            piece[OF_INSIDE][k] += part * exp((l + 1) * step * (q->place[i] - 1));
            piece[OF_OUTSIDE][k] += part * exp(-l * step * q->place[i]);
        }
    }
}

static derivatives solve(int l, double inside, double outside, double source)
{
    const double phi = -(inside + outside) / (2 * l + 1);
    const double slope = ((l + 1) * inside - l * outside) / (2 * l + 1);
    return (derivatives){phi, slope, source - slope + l * (l + 1) * phi};
}

/* Hermite's quintic. Near the centre the monopole's rise is lost in its depth, so it is given. */
static void fit_piece(double piece[6][TT_EVEN_ORDERS], int k, derivatives a, derivatives b,
                      double rise, double step)
{
    const double c1 = a.slope * step, c2 = a.curvature * step * step / 2;
    const double value = rise - c1 - c2, slope = b.slope * step - c1 - 2 * c2;
    const double curvature = b.curvature * step * step / 2 - c2;
    const double c[6] = {a.value,
                         c1,
                         c2,
                         10 * value - 4 * slope + curvature,
                         -15 * value + 7 * slope - 2 * curvature,
                         6 * value - 3 * slope + curvature};
    for (int power = 0; power < 6; power++)
        piece[power][k] = c[power];
}

static void solve_order(tt_legendre_expansion *e, int k)
{
    const int l = 2 * k;
    const double last_outside = e->outer[k].source / (l + e->outer_slope - 2);
    double outside = last_outside;
    for (int n = TT_SPLINE_PIECES - 1; n >= 0; n--)
        e->spline[n][OUTSIDE][k] = outside =
            outside * exp(-l * e->step) + e->spline[n][OF_OUTSIDE][k];
    e->inner[k].source = e->spline[0][SOURCE][k];
    double inside = e->inner[k].source / (inner_power(e, l) + l + 1);
    derivatives start = solve(l, inside, outside, e->inner[k].source);
    e->inner[k].phi = start.value;
    for (int n = 0; n < TT_SPLINE_PIECES; n++) {
        const bool is_last = n == TT_SPLINE_PIECES - 1;
        const double gain = inside * expm1(-(l + 1) * e->step) + e->spline[n][OF_INSIDE][k];
        inside += gain;
        const derivatives end =
            is_last ? solve(l, inside, last_outside, e->outer[k].source)
                    : solve(l, inside, e->spline[n + 1][OUTSIDE][k], e->spline[n + 1][SOURCE][k]);
        const double rise = l ? end.value - start.value : e->spline[n][OF_OUTSIDE][k] - gain;
        fit_piece(e->spline[n], k, start, end, rise, e->step);
        if (l == 0 || fabs(start.value) * l * e->step > NEGLIGIBLE * fabs(e->spline[n][1][0]))
            e->orders = k + 1;
        start = end;
    }
    e->outer[k].phi = start.value;
}

void tt_legendre_expand(tt_legendre_expansion *e, const tt_legendre_source *source)
{
    quadrature q = {.source = source};
    set_up(&q);
    memset(e, 0, sizeof *e);
    e->log_inner = log(source->inner);
    e->step = log(source->outer / source->inner) / TT_SPLINE_PIECES;
    e->inner_slope = source->inner_slope;
    e->outer_slope = source->outer_slope;
    for (int n = 0; n < TT_SPLINE_PIECES; n++)
        integrate_piece(&q, e->log_inner + n * e->step, e->step, e->spline[n]);
    double last[TT_EVEN_ORDERS] = {0};
    if (isfinite(e->outer_slope))
        project(&q, log(source->outer), last);
    for (int k = 0; k < TT_EVEN_ORDERS; k++) {
        e->outer[k].source = last[k];
        solve_order(e, k);
    }
    const double tail = last[0] / ((e->outer_slope - 2) * (e->outer_slope - 3));
    e->total_mass =
        e->outer_slope > 3 ? (tail - e->outer[0].phi) * source->outer / source->gravity : 0;
}

/* Past an end, by s: Phi = Phi_end e^(free s) + B (e^(power s) - e^(free s)) / (power - free). */
static derivatives extrapolate(tt_legendre_end end, double s, double free, double power)
{
    const double own = end.phi * exp(free * s);
    derivatives d = {own, free * own, free * free * own};
    if (end.source == 0)
        return d;
    const double b = end.source / (power + free + 1), gap = power - free, forced = exp(power * s);
    const double ratio = gap == 0        ? s * forced
                         : gap * s < 0.0 ? exp(free * s) * expm1(gap * s) / gap
                                         : -forced * expm1(-gap * s) / gap;
    d.value += b * ratio;
    d.slope += b * (free * ratio + forced);
    d.curvature += b * (free * free * ratio + (power + free) * forced);
    return d;
}

static void find_radial_parts(const tt_legendre_expansion *e, double s,
                              derivatives radial[TT_EVEN_ORDERS])
{
    const double place = (s - e->log_inner) / e->step;
    if (!(place >= 0 && place < TT_SPLINE_PIECES)) {
        for (int k = 0, l = 0; k < e->orders; k++, l += 2)
            radial[k] = place < 0 ? extrapolate(e->inner[k], place * e->step, l, inner_power(e, l))
                                  : extrapolate(e->outer[k], (place - TT_SPLINE_PIECES) * e->step,
                                                -l - 1, 2 - e->outer_slope);
        return;
    }
    const double(*c)[TT_EVEN_ORDERS] = e->spline[(int)place];
    const double u = place - (int)place, per_step = 1 / e->step;
    for (int k = 0; k < e->orders; k++) {
        derivatives d = {.value = c[5][k]};
        for (int power = 4; power >= 0; power--)
            d = (derivatives){d.value * u + c[power][k], d.slope * u + d.value,
                              d.curvature * u + d.slope};
        radial[k] =
            (derivatives){d.value, d.slope * per_step, 2 * d.curvature * per_step * per_step};
    }
}

/* With mu = cos theta, r times the gradients of s and mu are n and t. */
void tt_legendre_field(const tt_legendre_expansion *e, const double x[3], tt_field *field)
{
    const bool is_central = tt_norm(x) == 0 && e->inner_slope <= 0;
    const double r = is_central ? CENTRE * exp(e->log_inner) : tt_norm(x);
    const double n[3] = {is_central ? 1 : x[0] / r, x[1] / r, x[2] / r}, mu = n[2];
    const double t[3] = {-mu * n[0], -mu * n[1], n[0] * n[0] + n[1] * n[1]};
    derivatives radial[TT_EVEN_ORDERS];
    find_radial_parts(e, log(r), radial);
    double phi = 0, by_s = 0, by_ss = 0, by_mu = 0, by_mumu = 0, by_smu = 0;
    polynomial p = {.mu = mu, .now.value = 1};
    for (int k = 0; k < e->orders; k++) {
        const derivatives angular = next_even_order(&p);
        phi += radial[k].value * angular.value;
        by_s += radial[k].slope * angular.value;
        by_ss += radial[k].curvature * angular.value;
        by_mu += radial[k].value * angular.slope;
        by_mumu += radial[k].value * angular.curvature;
        by_smu += radial[k].slope * angular.slope;
    }
    field->phi = phi;
    for (int i = 0, k = 0; i < 3; i++) {
        field->acceleration[i] = is_central ? 0 : -(by_s * n[i] + by_mu * t[i]) / r;
        for (int j = i; j < 3; j++, k++)
            field->tensor[k] =
                -((by_ss - by_s) * n[i] * n[j] + (by_s - mu * by_mu) * ((i == j) - n[i] * n[j]) +
                  (by_smu - by_mu) * (n[i] * t[j] + t[i] * n[j]) + by_mumu * t[i] * t[j]) /
                (r * r);
    }
}
