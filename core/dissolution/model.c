#include "dissolution/model.h"

#include <string.h>

#include "base/symmetric.h"
#include "base/vec3.h"

const tt_model_constants tt_calibrated = {
#define TT_CONSTANT(name, guess, width, value) .name = (value),
#include "dissolution/constants.h"
#undef TT_CONSTANT
};

/* The cluster is brought up to date when its logarithms have changed by this much. */
static const double CHANGE = 0.004;
/* A tensor that changes by more than this share between samples is taken in several steps. */
static const double TIDE_CHANGE = 0.15, MOST_STEPS_IN_GAP = 12;
/* Where le2 nears le1 the openings merge, and the formulae lose their meaning. */
static const double QUICKEST_ESCAPE = 10, MOST_HINDRANCE = 6;
/* Over the binding energy: more is no worse. */
static const double MOST_HEAT = 3;
/* Lambda over N, for equal masses (Giersz & Heggie 1994). */
static const double COULOMB = 0.11;
/* Fewer stars than this, or than half of the first, are no cluster. */
static const double FEWEST = 10;
/* The energy and the constant of tt-escape's defaults. They only scale the fitted constants. */
static const double ESCAPE_FRACTION = 0.95, ESCAPE_CONSTANT = 0.4;

/* How much a mass spectrum quickens relaxation. Spitzer & Hart (1971) have <m^5/2> / <m>^5/2, but
 * the runs follow its logarithm. A bin in which less than one star is expected is more often empty
 * than not, and counts for less. */
static double spectrum_factor(const tt_model *model, const tt_model_cluster *c)
{
    double moment = 0, heavier = 0;
    for (int k = model->spectrum->bins - 1; k >= 0; k--) {
        const double count = c->born[k] * c->left[k].count;
        if (!(count > 0))
            continue;
        const double m = c->left[k].mass / c->left[k].count * c->count / c->mass;
        heavier += count;
        moment += count * m * m * sqrt(m) * fmin(heavier, 1) / c->count;
    }
    return 1 + model->constants->spectrum_gain * log(fmax(moment, 1));
}

static void add_up(const tt_model *model, tt_model_cluster *c)
{
    c->mass = c->count = c->black_hole_mass = 0;
    for (int k = 0; k < model->spectrum->bins; k++) {
        c->mass += c->born[k] * c->left[k].mass;
        c->count += c->born[k] * c->left[k].count;
        c->black_hole_mass += c->born[k] * c->left[k].black_hole_mass;
    }
}

/* Spitzer (1987, eq. 2-63). */
static void find_times(const tt_model *model, tt_model_cluster *c)
{
    c->psi = spectrum_factor(model, c);
    c->dynamical_time = c->radius * sqrt(c->radius / (model->gravity * c->mass));
    c->relaxation_time =
        0.138 * c->count * c->dynamical_time /
        log(M_E + COULOMB * c->count / pow(c->psi, model->constants->spectrum_coulomb));
}

/* From 0, through 1/2 at core collapse, to 1. */
static double collapse(const tt_model_cluster *c)
{
    return c->clock * c->clock / (1 + c->clock * c->clock);
}

static double blend(double early, const tt_model_cluster *c)
{
    return early + (1 - early) * collapse(c);
}

/* Removes that share of the mass, from each bin at a rate in proportion to its weight. */
static void deplete(const tt_model *model, tt_model_cluster *c, double share, const double *weight)
{
    double sum = 0;
    for (int k = 0; k < model->spectrum->bins; k++)
        sum += weight[k] * c->born[k] * c->left[k].mass;
    for (int k = 0; k < model->spectrum->bins; k++)
        c->born[k] *= exp(-share * weight[k] * c->mass / sum);
}

/* Once masses have segregated, it is the light stars that are lost. */
static void lose(const tt_model *model, tt_model_cluster *c, double share)
{
    const double bias =
        model->constants->selection * c->clock / (1 + c->clock) * c->count / c->mass;
    double weight[TT_MASS_BINS] = {0};
    for (int k = 0; k < model->spectrum->bins; k++) {
        const tt_survivors *left = &c->left[k];
        weight[k] = left->count > 0 ? left->count / (left->count + bias * left->mass) : 0;
    }
    deplete(model, c, share, weight);
}

/* The binaries that heat the core throw out the heaviest stars (Breen & Heggie 2013). */
static void eject(const tt_model *model, tt_model_cluster *c, double share)
{
    double weight[TT_MASS_BINS] = {0};
    for (int k = 0; k < model->spectrum->bins; k++) {
        const tt_survivors *left = &c->left[k];
        const double m = left->count > 0 ? left->mass / left->count * c->count / c->mass : 0;
        weight[k] = m * m * m;
    }
    deplete(model, c, share, weight);
}

tt_model_cluster tt_model_now(const tt_model *model)
{
    const tt_model_constants *f = model->constants;
    const tt_model_toll *toll = &model->toll;
    tt_model_cluster c = model->cluster;
    const double relaxed = (model->t - c.t) * c.psi / c.relaxation_time;
    lose(model, &c,
         toll->evaporated + toll->stripped + toll->spilled + toll->shocked +
             f->lone_evaporation * collapse(&c) * relaxed);
    /* Henon's principle: the core gives off the energy that the cluster can carry away. */
    const double expansion =
        f->expansion * collapse(&c) * relaxed * pow(c.psi, f->spectrum_expansion - 1);
    eject(model, &c, f->ejection * expansion);
    add_up(model, &c);
    const double before_ageing = c.mass;
    const double released =
        -c.heat * expm1((c.t - model->t) / (f->settling_time * c.dynamical_time));
    c.heat = fmin(c.heat + toll->heat - released, MOST_HEAT);
    c.t = model->t;
    tt_mass_spectrum_at(model->spectrum, c.t - model->start, c.left);
    add_up(model, &c);
    if (!(c.mass > 0))
        return c;
    const double winds = log(before_ageing / c.mass);
    c.radius *= exp(expansion + (1 + f->segregated_expansion * collapse(&c)) * winds +
                    f->shock_expansion * released - f->shock_shrinkage * toll->shocked -
                    f->evaporation_shrinkage * blend(f->early_shrinkage, &c) * toll->evaporated -
                    f->stripping_shrinkage * toll->stripped);
    c.clock += relaxed * pow(c.psi, f->spectrum_haste) / f->collapse_time;
    c.stripped = c.stripped * exp(-f->refilling * relaxed) + toll->stripped;
    find_times(model, &c);
    return c;
}

/* Per unit time, in the steady tide. */
typedef struct {
    double evaporation, stripping, overflow;
} loss_rates;

/* The Coriolis force keeps stars from the openings (Fukushige & Heggie 2000). The excess is that of
 * omega^2/le1 on a circular orbit over its value about a point mass. */
static double coriolis_hindrance(const tt_model *model)
{
    double l[3];
    tt_tensor_eigenvalues(model->tide.steady, l);
    const double excess = fmin(fmax(-3 * l[1] / (l[0] - l[1]), 1), MOST_HINDRANCE) - 1;
    return 1 + model->constants->coriolis * pow(excess, model->constants->coriolis_power);
}

/* From 0 in a tide that is steady in the turning frame, to 1 in one that changes within a turn of
 * the stars at rt. Then the Jacobi integral no longer holds them near the openings. */
static double unrest(const tt_model *model)
{
    const double tau = model->constants->response_time * model->cluster.dynamical_time;
    const double change = tt_tensor_norm(model->tide.impulse) / (tau * tau);
    return change / (change + pow(tt_tensor_norm(model->tide.steady), 1.5));
}

/* Evaporation takes trh^(1-p) tesc^p. Here p is fitted; Baumgardt (2001) and Renaud, Gieles & Boily
 * (2011, section 3.4) have 1/4. */
static loss_rates find_rates(tt_model *model)
{
    const tt_model_constants *f = model->constants;
    const tt_model_cluster *c = &model->cluster;
    double le[3];
    if (model->omega.method == TT_OMEGA_TENSOR)
        tt_effective_estimate(model->tide.steady, le);
    else
        tt_effective_eigenvalues(model->tide.steady, model->tide.omega, le);
    model->filling = c->radius / tt_tidal_radius(model->gravity * c->mass, le[0]);
    if (!(model->filling > 0))
        return (loss_rates){0};
    const double escape_time =
        fmax(tt_escape_time(le, ESCAPE_FRACTION, ESCAPE_CONSTANT), QUICKEST_ESCAPE / sqrt(le[0]));
    const double relaxation_time = c->relaxation_time / c->psi, filling = model->filling;
    const double hindrance = coriolis_hindrance(model);
    const double beyond =
        f->halo * pow(filling, f->halo_power) - c->stripped - model->toll.stripped;
    return (loss_rates){
        f->evaporation * blend(f->early_evaporation, c) * pow(filling, f->filling_power) *
            (1 + f->unrest * unrest(model)) /
            (hindrance * relaxation_time * pow(escape_time / relaxation_time, f->escape_power)),
        fmax(beyond / pow(hindrance, f->coriolis_halo), 0) * sqrt(le[0]) / f->stripping_time,
        f->overflow * pow(fmin(filling, 1), f->overflow_power) * sqrt(le[0]) /
            pow(hindrance, f->coriolis_halo)};
}

/* In a fast encounter the tide's axes swing round, but no star follows them. On a circular orbit,
 * omega^2 is below the tensor's norm. */
static void find_rotation(const tt_model *model, double t, const double steady[TT_COMPONENTS],
                          double omega[3])
{
    const tt_stream *stream = model->stream;
    const size_t index = tt_stream_locate(stream, t);
    double x[3], v[3];
    if (model->omega.method == TT_OMEGA_GIVEN) {
        tt_copy((double[3]){0, 0, model->omega.rate}, omega);
        return;
    }
    if (stream->has_orbit && model->omega.method != TT_OMEGA_EIGEN) {
        tt_stream_place(stream, index, t - stream->sample[index].t, x, v);
        tt_orbit_rotation(x, v, omega);
    } else {
        tt_sample_turning(stream->sample, stream->count, index, omega);
    }
    const double excess = tt_norm(omega) / sqrt(tt_tensor_norm(steady));
    for (int k = 0; k < 3 && excess > 1; k++)
        omega[k] /= excess;
}

void tt_model_start(tt_model *model, double t, double half_mass_radius)
{
    tt_model_cluster *c = &model->cluster;
    *c = (tt_model_cluster){.t = t, .radius = half_mass_radius};
    model->start = model->t = t;
    model->toll = (tt_model_toll){0};
    memcpy(c->born, model->spectrum->born, sizeof c->born);
    tt_mass_spectrum_at(model->spectrum, 0, c->left);
    add_up(model, c);
    find_times(model, c);
    model->fewest = fmin(FEWEST, c->count / 2);
    tt_sample first;
    double omega[3];
    tt_stream_at(model->stream, t, &first);
    find_rotation(model, t, first.tensor, omega);
    model->tide = tt_felt_tide_start(first.tensor, omega);
    find_rates(model);
}

/* Within the gap between two samples. */
static double next_time_in_stream(const tt_stream *stream, double t)
{
    const tt_sample *a = &stream->sample[tt_stream_locate(stream, t)], *b = a + 1;
    double change[TT_COMPONENTS];
    for (int k = 0; k < TT_COMPONENTS; k++)
        change[k] = b->tensor[k] - a->tensor[k];
    const double size = fmax(tt_tensor_norm(a->tensor), tt_tensor_norm(b->tensor));
    const double steps =
        size > 0 ? fmin(ceil(tt_tensor_norm(change) / size / TIDE_CHANGE), MOST_STEPS_IN_GAP) : 1;
    const double step = (b->t - a->t) / steps;
    return t + 1.5 * step < b->t ? t + step : b->t;
}

/* A shock gives <dE> = |Int T dt|^2 <r^2> / 6 to each unit of mass, where E = -0.2 GM/r50. */
static void take_step(tt_model *model, double to, loss_rates rates)
{
    const tt_model_constants *f = model->constants;
    const tt_model_cluster *c = &model->cluster;
    const double step = to - model->t, tau = f->response_time * c->dynamical_time;
    tt_sample sample;
    double omega[3];
    tt_stream_at(model->stream, to, &sample);
    find_rotation(model, model->t + step / 2, model->tide.steady, omega);
    const double impulse2 = tt_felt_tide_advance(&model->tide, sample.tensor, omega, step, tau);
    const double heat = fmin(impulse2 * c->dynamical_time * c->dynamical_time / 1.2, MOST_HEAT);
    model->toll.heat += heat;
    model->toll.shocked += heat / (1 + f->shock_saturation * c->heat) * f->shock_loss *
                           blend(f->early_shock_loss, c) *
                           (1 + f->shock_filling * fmin(model->filling, 1));
    model->toll.evaporated += step * rates.evaporation;
    model->toll.stripped += step * rates.stripping;
    model->toll.spilled += step * rates.overflow;
    model->t = to;
}

bool tt_model_advance(tt_model *model, double end, tt_error *err)
{
    const tt_model_cluster *c = &model->cluster;
    const tt_model_toll *toll = &model->toll;
    const double relaxation_time = c->relaxation_time / c->psi;
    const double haste = pow(c->psi, model->constants->spectrum_haste) * (1 - collapse(c));
    const double settling =
        2 * CHANGE * model->constants->settling_time * c->dynamical_time / c->heat;
    const double due =
        c->t + fmin(fmin(tt_mass_spectrum_pace(model->spectrum, c->t - model->start), settling),
                    10 * CHANGE * relaxation_time / (1 + haste / 4));
    while (model->t < end && !tt_model_is_at_end(model)) {
        const loss_rates rates = find_rates(model);
        const double to =
            fmin(fmin(fmin(end, due), next_time_in_stream(model->stream, model->t)),
                 model->t + CHANGE / (rates.evaporation + rates.stripping + rates.overflow));
        if (!(to > model->t))
            return TT_FAIL(err, "at t = %.15g the cluster changes too fast for that time's digits",
                           model->t);
        take_step(model, to, rates);
        if (!tt_stream_cover(model->stream, to, to, err))
            return false;
        const double change =
            toll->evaporated + toll->stripped + toll->spilled + toll->shocked + toll->heat;
        if (!isfinite(change))
            return TT_FAIL(err, "at t = %g the tide is too strong for a double", to);
        if (to == due || change > 0.99 * CHANGE) {
            model->cluster = tt_model_now(model);
            model->toll = (tt_model_toll){0};
            break;
        }
    }
    return true;
}
