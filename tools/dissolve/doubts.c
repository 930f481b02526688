#include "doubts.h"

#include "../tide/sign.h"
#include "base/symmetric.h"

/* tt-dissolve(1) gives the reason for each. */
static const double FEWEST_STARS = 200, MOST_STARS = 2e6;
static const double MOST_FILLING = 0.45;
static const double MOST_IN_BLACK_HOLES = 0.02, MANY_BLACK_HOLES = 300; /* a share; and in Msun */
static const double MOST_COMPRESSION = 0.3;
static const double MASSIVE_STAR = 8, ITS_LIFE = 40; /* in Msun and Myr */
static const double JUMP = 1.5, MOST_IN_JUMPS = 0.1;

void doubt_sample(dissolve_doubts *doubts, const tt_sample_reader *samples, const tt_sample *sample)
{
    const double norm = tt_tensor_norm(sample->tensor);
    if (samples->count == 1)
        doubts->first_time = sample->t;
    else if (fmax(norm, doubts->last_norm) > JUMP * fmin(norm, doubts->last_norm))
        doubts->coarse_time += sample->t - doubts->last_time;
    doubts->last_time = sample->t;
    doubts->last_norm = norm;
    if (!doubts->of_sign && sign_is_suspect(sample->tensor)) {
        doubts->of_sign = true;
        sign_warn(doubts->args, samples->reader);
    }
}

/* As many equal masses would be as noisy. */
static double effective_number(const tt_model *model)
{
    const tt_model_cluster *c = &model->cluster;
    double squares = 0;
    for (int k = 0; k < model->spectrum->bins; k++)
        if (c->left[k].count > 0)
            squares += c->born[k] * pow(c->left[k].mass / c->mass, 2) / c->left[k].count;
    return 1 / squares;
}

void doubt_start(dissolve_doubts *doubts, const tt_model *model)
{
    const double count = model->cluster.count;
    doubts->first_mass = model->cluster.mass;
    const double effective = round(effective_number(model));
    if (effective < FEWEST_STARS)
        cli_warn(doubts->args,
                 "warning: the cluster is as noisy as one of %.0f equal stars, so chance decides "
                 "more than this model does: use tt-run, with several seeds",
                 effective);
    if (count > MOST_STARS)
        cli_warn(doubts->args, "warning: %.2g stars are far beyond the runs that test this model",
                 count);
    if (model->filling > MOST_FILLING)
        cli_warn(doubts->args,
                 "warning: r50 is %.2g of the tidal radius at the start, so the cluster overflows "
                 "it, and this model is not to be trusted: use tt-run",
                 model->filling);
}

void doubt_state(dissolve_doubts *doubts, const tt_model *model)
{
    const tt_model_cluster *c = &model->cluster;
    const double *steady = model->tide.steady;
    const double squeeze = -(steady[TT_XX] + steady[TT_YY] + steady[TT_ZZ]) / 3;
    const int bins = model->spectrum->bins;
    if (doubts->stars_are_frozen && !doubts->of_lifetimes && c->t - model->start > ITS_LIFE &&
        bins > 1 && c->left[bins - 1].mass > MASSIVE_STAR * c->left[bins - 1].count) {
        doubts->of_lifetimes = true;
        cli_warn(doubts->args,
                 "warning: without --stellar-evolution, stars of over %g Msun never die, and they "
                 "shorten the cluster's life",
                 MASSIVE_STAR);
    }
    if (!doubts->of_black_holes && c->black_hole_mass > MANY_BLACK_HOLES &&
        c->black_hole_mass > MOST_IN_BLACK_HOLES * c->mass) {
        doubts->of_black_holes = true;
        cli_warn(doubts->args,
                 "warning: from t = %.4g, black holes have over %g%% of the mass: the runs behind "
                 "this model had too few to show how they heat a cluster",
                 c->t, 100 * MOST_IN_BLACK_HOLES);
    }
    /* Against the cluster's own pull at r50, and while there is a cluster to speak of. */
    if (!doubts->of_compression && c->mass > doubts->first_mass / 2 &&
        2 * squeeze * c->dynamical_time * c->dynamical_time > MOST_COMPRESSION) {
        doubts->of_compression = true;
        cli_warn(doubts->args,
                 "warning: at t = %.4g the galaxy is nearly as dense as the cluster, whose "
                 "compression this model leaves out",
                 c->t);
    }
}

void doubt_stream(const dissolve_doubts *doubts)
{
    if (doubts->coarse_time > MOST_IN_JUMPS * (doubts->last_time - doubts->first_time))
        cli_warn(doubts->args,
                 "warning: the tide jumps from sample to sample for %.0f%% of the time, so it may "
                 "hide shocks: see tt-spectrum",
                 100 * doubts->coarse_time / (doubts->last_time - doubts->first_time));
}
