/* The options for what acts besides gravity and the tide: stellar evolution, gas and friction. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "../cli/stellar_options.h"
#include "field/gas.h"
#include "galaxy/galaxy.h"
#include "job.h"
#include "stellar/kick.h"
#include "table/number.h"

/* In km/s, and ten times any that is observed. */
static const double MOST_KICK = 1e4;

const cli_option job_physics_options[] = {
    {"stellar-evolution", 0, NULL, "let the stars age, explode and collide"},
    {"kick", 0, "V", "the dispersion of natal kicks (265km/s)"},
    {"kick-seed", 0, "S", "their seed (1)"},
    {"no-collisions", 0, NULL, "let the stars pass through each other"},
    {"events", 0, "FILE", "list supernovae, collisions and mergers"},
    {"gas", 0, "'KIND key=value ...'", "a potential that moves with the cluster"},
    {"gas-delay", 0, "T", "the time until it is expelled (0)"},
    {"gas-decay", 0, "T", "the e-folding time of that; 0 for at once (it stays)"},
    {"friction", 0, NULL, "in a galaxy's full force, let the orbit decay"},
    {"coulomb-log", 0, "L", "ln Lambda for that (from the orbit and the cluster's size)"},
    {0},
};

static bool refuse_all(const cli *args, const char *const *names, const char *reason, tt_error *err)
{
    for (; *names; names++)
        if (!cli_refuse(args, *names, reason, err))
            return false;
    return true;
}

static bool refuse_idle_options(const job *j, tt_error *err)
{
    static const char *const stellar[] = {"metallicity", "supernova",     "tracks", "kick",
                                          "kick-seed",   "no-collisions", "events", NULL};
    static const char *const gas[] = {"gas-delay", "gas-decay", NULL};
    const cli *args = j->args;
    const tt_run_settings *settings = &j->state.settings;
    if (cli_given(args, "gas-delay") && j->state.gas_text && isinf(settings->gas_decay))
        return TT_FAIL_USAGE(err, "--gas-delay needs --gas-decay: 0 expels the gas at once");
    if (settings->has_friction && settings->mode != TT_RUN_GALAXY)
        return TT_FAIL_USAGE(err, "--friction changes the orbit, so it needs a galaxy and an orbit "
                                  "in place of a stream, as in -g mw2014 --circular 2kpc");
    return (settings->evolves || refuse_all(args, stellar, "without --stellar-evolution", err)) &&
           (j->state.gas_text || refuse_all(args, gas, "without --gas", err)) &&
           (settings->has_friction || cli_refuse(args, "coulomb-log", "without --friction", err)) &&
           (!cli_given(args, "orbit") ||
            cli_refuse(args, "friction", "with --orbit, whose table fixes the orbit", err));
}

static bool read_duration(cli *args, const char *name, double *value, tt_error *err)
{
    return cli_quantity(args, name, TT_TIME, value, err) &&
           (*value >= 0 || TT_FAIL_USAGE(err, "--%s cannot be negative", name));
}

static bool read_kick(cli *args, tt_run_settings *settings, tt_error *err)
{
    int64_t seed = (int64_t)settings->kick_seed;
    if (!cli_integer(args, "kick-seed", 0, INT64_MAX, &seed, err) ||
        !cli_quantity(args, "kick", TT_SPEED, &settings->kick, err))
        return false;
    settings->kick_seed = (uint64_t)seed;
    return (settings->kick >= 0 && settings->kick <= MOST_KICK * tt_units_speed(TT_UNITS_ASTRO)) ||
           TT_FAIL_USAGE(err, "--kick must be from 0 to %gkm/s", MOST_KICK);
}

/* A checkpoint has empty text for none. */
static bool read_text(const cli *args, const char *name, char **text, tt_error *err)
{
    const char *given = cli_text(args, name);
    if (given || (*text && !**text)) {
        free(*text);
        *text = given ? tt_copy_text(given, err) : NULL;
    }
    return *text || !given;
}

bool job_read_physics(job *j, tt_error *err)
{
    cli *args = j->args;
    tt_run_state *state = &j->state;
    tt_run_settings *settings = &state->settings;
    const bool had_gas = state->gas_text && *state->gas_text;
    if (j->resumed && cli_given(args, "gas") &&
        !(had_gas && strcmp(state->gas_text, cli_text(args, "gas")) == 0))
        return job_refuse_change("gas", had_gas ? state->gas_text : "none", err);
    if (!j->resumed) {
        settings->metallicity = CLI_STELLAR_DEFAULTS.metallicity;
        settings->kick = TT_DEFAULT_KICK * tt_units_speed(TT_UNITS_ASTRO);
        settings->kick_seed = 1;
        settings->gas_decay = INFINITY;
    }
    settings->evolves |= cli_given(args, "stellar-evolution");
    settings->never_collides |= cli_given(args, "no-collisions");
    settings->has_friction |= cli_given(args, "friction");
    cli_stellar_choice choice = {settings->metallicity, (tt_supernova_rule)settings->supernova,
                                 NULL};
    if (!read_text(args, "gas", &state->gas_text, err) ||
        !read_text(args, "tracks", &state->tracks_path, err) ||
        !cli_stellar_choose(args, &choice, err) || !read_kick(args, settings, err) ||
        !read_duration(args, "gas-delay", &settings->gas_delay, err) ||
        !read_duration(args, "gas-decay", &settings->gas_decay, err) ||
        !cli_positive(args, "coulomb-log", TT_NUMBER, &settings->coulomb_log, err))
        return false;
    settings->metallicity = choice.metallicity;
    settings->supernova = choice.rule;
    return refuse_idle_options(j, err);
}

static cli_stellar_choice choice_of(const job *j)
{
    const tt_run_settings *settings = &j->state.settings;
    return (cli_stellar_choice){settings->metallicity, (tt_supernova_rule)settings->supernova,
                                j->state.tracks_path};
}

/* Stars that have aged say on which tracks. */
static bool heed_header(job *j, tt_error *err)
{
    const tt_reader *reader = j->star_reader;
    cli_stellar_choice choice = choice_of(j);
    double noted;
    if (!cli_stellar_read_notes(j->args, reader, &choice, err))
        return false;
    if (tt_reader_note(reader, "supernova") && cli_scan_note(reader, "metallicity", &noted, 1) &&
        noted != choice.metallicity)
        return TT_FAIL_USAGE(err, "--metallicity: the stars of %s have evolved with Z = %g",
                             tt_reader_name(reader), noted);
    if (tt_reader_note(reader, "tracks") && !choice.tracks)
        cli_warn(j->args, "warning: %s evolved with --tracks %s, but goes on with the shipped ones",
                 tt_reader_name(reader), tt_reader_note(reader, "tracks"));
    j->state.settings.metallicity = choice.metallicity;
    j->state.settings.supernova = choice.rule;
    return true;
}

static bool open_stellar(job *j, tt_error *err)
{
    tt_run_settings *settings = &j->state.settings;
    if (settings->units != TT_UNITS_ASTRO)
        return TT_FAIL_USAGE(err,
                             "--stellar-evolution needs stars in Msun and pc, but these are in "
                             "nbody units: see --total-mass in tt-cluster(1)");
    if (!j->resumed && j->given_lives && !heed_header(j, err))
        return false;
    const cli_stellar_choice choice = choice_of(j);
    if (!(j->run.stellar = j->stellar = cli_stellar_open(&choice, err)))
        return false;
    const uint64_t checksum = tt_stellar_checksum(j->stellar);
    if (j->resumed && checksum != settings->tracks_checksum && choice.tracks)
        return job_refuse_change("tracks", "other tracks", err);
    if (j->resumed && checksum != settings->tracks_checksum)
        cli_warn(j->args, "warning: the tracks have changed since the checkpoint was made");
    settings->tracks_checksum = checksum;
    return job_begin_lives(j, err);
}

/* A run that continues another keeps the clock of its gas. */
static bool open_gas(job *j, tt_error *err)
{
    tt_run_settings *settings = &j->state.settings;
    if (!(j->run.cloud = j->cloud = tt_gas_parse(j->state.gas_text, err)))
        return TT_FAIL_IN(err, "--gas");
    const tt_units units = tt_galaxy_units(j->cloud);
    if (units != settings->units)
        return TT_FAIL_USAGE(err, "--gas is in %s units, but the stars are in %s units",
                             tt_units_name(units), tt_units_name((tt_units)settings->units));
    if (!j->resumed && !(settings->continues &&
                         cli_scan_note(j->star_reader, "gas-start", &settings->gas_start, 1)))
        settings->gas_start = settings->start;
    return true;
}

bool job_open_physics(job *j, tt_error *err)
{
    const tt_run_settings *settings = &j->state.settings;
    double left;
    if (!j->resumed && !j->state.gas_text && j->star_reader &&
        cli_scan_note(j->star_reader, "gas-mass", &left, 1) && left > 0)
        cli_warn(j->args, "warning: %s still had gas, of mass %g: without --gas it is gone at once",
                 tt_reader_name(j->star_reader), left);
    return (!settings->evolves || open_stellar(j, err)) && (!j->state.gas_text || open_gas(j, err));
}

bool job_note_physics(const job *j, tt_writer *writer, tt_error *err)
{
    const tt_run_settings *settings = &j->state.settings;
    const cli_stellar_choice choice = choice_of(j);
    return (!j->stellar || cli_stellar_write_notes(writer, &choice, err)) &&
           (!j->cloud || (tt_writer_note(writer, "gas", j->cloud->components->text, err) &&
                          cli_note_numbers(writer, "gas-start", &settings->gas_start, 1, 1, err)));
}

void job_close_physics(job *j)
{
    free(j->given_lives);
    tt_stellar_free(j->stellar);
    tt_galaxy_free(j->cloud);
}
