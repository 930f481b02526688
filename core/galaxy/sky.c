#include "galaxy/sky.h"

#include <stdlib.h>
#include <string.h>

#include "base/vec3.h"
#include "table/buffer.h"
#include "table/quantity.h"

static const double DEGREE = M_PI / 180;
/* The Galactic centre in ICRS, and the roll about it that levels the Galactic plane, in degrees. */
static const double CENTRE_RA = 266.4051, CENTRE_DEC = -28.936175, ROLL = 58.5986320306;

/* The Galactic north pole in FK5 at J2000, and the longitude of the celestial pole, as astropy has
 * them. */
static const double POLE_RA = 192.8594812065348, POLE_DEC = 27.12825118085622,
                    POLE_LONGITUDE = 122.9319185680026;
/* The turns from ICRS to FK5 about z, y and x, in mas (USNO Circular 179, section 3.5). */
static const double FRAME_BIAS[3] = {-22.9, 9.1, 19.9};

tt_sun tt_sun_default(void)
{
    double km_s = tt_units_speed(TT_UNITS_ASTRO);
    return (tt_sun){8122, 20.8, {12.9 * km_s, 245.6 * km_s, 7.78 * km_s}};
}

/* A bare number is in the catalogues' unit, which is `unit` in the library's. */
static bool parse_field(const char *text, const char *label, tt_dimension dimension, double unit,
                        double *value, tt_error *err)
{
    tt_unit_choice choice = {0};
    if (tt_quantity_parse(text, TT_NUMBER, label, &choice, value, err))
        return true;
    if (!tt_quantity_parse(text, dimension, label, &choice, value, err))
        return false;
    *value /= unit;
    return true;
}

bool tt_sky_parse(const char *text, tt_sky *sky, tt_error *err)
{
    const struct {
        const char *label;
        tt_dimension dimension;
        double unit, *value;
    } fields[] = {
        {"RA", TT_ANGLE, DEGREE, &sky->ra},
        {"DEC", TT_ANGLE, DEGREE, &sky->dec},
        {"DIST", TT_LENGTH, 1000, &sky->distance},
        {"PMRA", TT_NUMBER, 1, &sky->pm_ra},
        {"PMDEC", TT_NUMBER, 1, &sky->pm_dec},
        {"VLOS", TT_SPEED, tt_units_speed(TT_UNITS_ASTRO), &sky->v_los},
    };
    const size_t count = sizeof fields / sizeof *fields;
    char *copy = tt_copy_text(text, err), *field = copy;
    bool good = copy != NULL;
    for (size_t k = 0; good && k < count; k++) {
        size_t length = strcspn(field, ",");
        bool more = field[length] == ',';
        field[length] = '\0';
        good = more == (k + 1 < count)
                   ? parse_field(field, fields[k].label, fields[k].dimension, fields[k].unit,
                                 fields[k].value, err)
                   : TT_FAIL(err, "give six values: RA,DEC,DIST,PMRA,PMDEC,VLOS");
        field += length + 1;
    }
    free(copy);
    return good && tt_sky_check(sky, err);
}

bool tt_sky_check(const tt_sky *sky, tt_error *err)
{
    if (fabs(sky->ra) > 360)
        return TT_FAIL(err, "RA must be within 360 degrees, not %g", sky->ra);
    if (fabs(sky->dec) > 90)
        return TT_FAIL(err, "DEC must be between -90 and 90 degrees, not %g", sky->dec);
    return sky->distance >= 0 || TT_FAIL(err, "DIST must not be negative");
}

/* Expresses u in axes that are turned by `angle`, axis i toward axis j. */
static void turn_axes(double u[3], int i, int j, double angle)
{
    double along = cos(angle) * u[i] + sin(angle) * u[j];
    u[j] = cos(angle) * u[j] - sin(angle) * u[i];
    u[i] = along;
}

/* From (outward, east, north) at the object to axes whose x points at the Galactic centre. */
static void aim_at_centre(const tt_sky *sky, double u[3])
{
    turn_axes(u, 0, 2, -sky->dec * DEGREE);
    turn_axes(u, 0, 1, (CENTRE_RA - sky->ra) * DEGREE);
    turn_axes(u, 0, 2, CENTRE_DEC * DEGREE);
    turn_axes(u, 1, 2, ROLL * DEGREE);
}

/* Of one mas/yr, which is 1000 arcsec/Myr. */
static double speed_across(double distance)
{
    return distance * 1000 * DEGREE / 3600;
}

void tt_sky_to_galactocentric(const tt_sky *sky, const tt_sun *sun, double x[3], double v[3])
{
    double distance = 1000 * sky->distance, across = speed_across(distance);
    tt_copy((double[3]){distance, 0, 0}, x);
    tt_copy((double[3]){sky->v_los * tt_units_speed(TT_UNITS_ASTRO), across * sky->pm_ra,
                        across * sky->pm_dec},
            v);
    aim_at_centre(sky, x);
    aim_at_centre(sky, v);
    x[0] -= sun->distance;
    double dip = asin(sun->height / sun->distance);
    turn_axes(x, 0, 2, dip);
    turn_axes(v, 0, 2, dip);
    tt_add_scaled(v, 1, sun->velocity);
}

/* From axes whose x points at the Galactic centre. */
static void turn_to_icrs(double u[3])
{
    turn_axes(u, 1, 2, -ROLL * DEGREE);
    turn_axes(u, 0, 2, -CENTRE_DEC * DEGREE);
    turn_axes(u, 0, 1, -CENTRE_RA * DEGREE);
}

static void find_angles(const double u[3], double *longitude, double *latitude)
{
    const double signed_longitude = atan2(u[1], u[0]) / DEGREE;
    *longitude = signed_longitude < 0 ? fmod(signed_longitude + 360, 360) : signed_longitude + 0.0;
    *latitude = atan2(u[2], hypot(u[0], u[1])) / DEGREE;
}

tt_sky tt_sky_from_galactocentric(const double x[3], const double v[3], const tt_sun *sun)
{
    const double dip = asin(sun->height / sun->distance);
    double d[3], w[3];
    tt_copy(x, d);
    tt_subtract(v, sun->velocity, w);
    turn_axes(d, 0, 2, -dip);
    turn_axes(w, 0, 2, -dip);
    d[0] += sun->distance;
    turn_to_icrs(d);
    turn_to_icrs(w);
    tt_sky sky = {.distance = tt_norm(d) / 1000};
    find_angles(d, &sky.ra, &sky.dec);
    turn_axes(w, 0, 1, sky.ra * DEGREE);
    turn_axes(w, 0, 2, sky.dec * DEGREE);
    sky.v_los = w[0] / tt_units_speed(TT_UNITS_ASTRO);
    sky.pm_ra = w[1] / speed_across(tt_norm(d));
    sky.pm_dec = w[2] / speed_across(tt_norm(d));
    return sky;
}

void tt_sky_to_galactic(const tt_sky *sky, double *l, double *b)
{
    double u[3] = {1, 0, 0};
    turn_axes(u, 0, 2, -sky->dec * DEGREE);
    turn_axes(u, 0, 1, -sky->ra * DEGREE);
    for (int k = 0; k < 3; k++)
        turn_axes(u, (3 - k) % 3, (4 - k) % 3, FRAME_BIAS[k] * DEGREE / 3.6e6);
    turn_axes(u, 0, 1, POLE_RA * DEGREE);
    turn_axes(u, 2, 0, (90 - POLE_DEC) * DEGREE);
    turn_axes(u, 0, 1, (180 - POLE_LONGITUDE) * DEGREE);
    find_angles(u, l, b);
}
