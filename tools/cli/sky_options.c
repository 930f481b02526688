#include "sky_options.h"

#include <math.h>
#include <string.h>

#include "table/number.h"

bool cli_sun_choose(cli *args, tt_sun *sun, tt_error *err)
{
    return cli_positive(args, "sun-distance", TT_LENGTH, &sun->distance, err) &&
           cli_quantity(args, "sun-height", TT_LENGTH, &sun->height, err) &&
           cli_vector(args, "sun-velocity", TT_SPEED, sun->velocity, err) &&
           (fabs(sun->height) < sun->distance ||
            TT_FAIL_USAGE(err, "--sun-height must be less than --sun-distance"));
}

bool cli_doubt_distance(const cli *args, const tt_sky *sky)
{
    /* In km/s: that of 1 mas/yr at 1 kpc, and more than any known star's. */
    static const double UNIT_SPEED = 4.74, FASTEST = 3000;
    const double speed = UNIT_SPEED * hypot(sky->pm_ra, sky->pm_dec) * sky->distance;
    if (speed > FASTEST)
        cli_warn(args,
                 "warning: at %g kpc, that proper motion is %.0f km/s: is the distance in pc?",
                 sky->distance, speed);
    return speed > FASTEST;
}

bool cli_sun_read_note(const tt_reader *reader, tt_sun *sun, tt_error *err)
{
    const char *note = tt_reader_note(reader, "sun");
    char distance[64], height[64], velocity[128], more;
    tt_unit_choice astro = {true, TT_UNITS_ASTRO, "the sky"};
    return !note ||
           (sscanf(note, "--sun-distance %63s --sun-height %63s --sun-velocity %127s %c", distance,
                   height, velocity, &more) == 3 &&
            tt_quantity_parse(distance, TT_LENGTH, "", &astro, &sun->distance, err) &&
            tt_quantity_parse(height, TT_LENGTH, "", &astro, &sun->height, err) &&
            tt_quantity_parse_vector(velocity, TT_SPEED, "", &astro, sun->velocity, err) &&
            fabs(sun->height) < sun->distance) ||
           TT_FAIL(err,
                   "%s: its note of the sun should be '--sun-distance R --sun-height Z "
                   "--sun-velocity VX,VY,VZ'",
                   tt_reader_name(reader));
}

bool cli_sun_write_note(tt_writer *writer, const tt_sun *sun, tt_error *err)
{
    char text[TT_MESSAGE_SIZE];
    const double km_s = tt_units_speed(TT_UNITS_ASTRO);
    snprintf(text, sizeof text,
             "--sun-distance %.15gkpc --sun-height %.15gpc --sun-velocity %.15g,%.15g,%.15gkm/s",
             sun->distance / 1000, sun->height, sun->velocity[0] / km_s, sun->velocity[1] / km_s,
             sun->velocity[2] / km_s);
    return tt_writer_note(writer, "sun", text, err);
}
