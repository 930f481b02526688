/* The filters that part a tide into what is steady and what is a shock, against closed forms. */
#include <math.h>

#include "dissolution/shocks.h"
#include "lib/tap.h"

static const double NO_SPIN[3] = {0};

/* Of a Gaussian pulse in Tzz, whose integral is 1, with tau = 1. */
static double pulse(double width)
{
    tt_felt_tide tide = tt_felt_tide_start((double[TT_COMPONENTS]){0}, NO_SPIN);
    double sum = 0;
    for (int k = -800; k <= 800; k++) {
        const double peak = 1 / (width * sqrt(2 * M_PI));
        const double tensor[TT_COMPONENTS] = {[TT_ZZ] = peak * exp(-k * k / 2e4)};
        sum += tt_felt_tide_advance(&tide, tensor, NO_SPIN, width / 100, 1);
    }
    return sum + tt_felt_tide_advance(&tide, (double[TT_COMPONENTS]){0}, NO_SPIN, 99, 1);
}

static double circle(double spin)
{
    const double omega[3] = {0, 0, spin};
    tt_felt_tide tide = tt_felt_tide_start((double[TT_COMPONENTS]){1, 0, 0, -1}, omega);
    double sum = 0;
    for (int k = 1; k <= 1000; k++) {
        const double c = cos(0.02 * k), s = sin(0.02 * k);
        sum += tt_felt_tide_advance(&tide, (double[TT_COMPONENTS]){c, s, 0, -c}, omega, 0.1, 1);
    }
    return sum;
}

int main(void)
{
    tap_near(pulse(1e-3), 1, 0.01, "a short pulse gives the square of its impulse");
    /* J is then the tide's rate of change, and Int (dT/dt)^2 dt = 1 / (4 sqrt(pi) width^3). */
    tap_near(pulse(50) * sqrt(M_PI) * pow(50, 3), 1, 0.01, "a long one falls as its width cubed");
    tap_near(circle(0.1), 0, 1e-20, "a tide that turns with the frame gives nothing");
    tap_ok(circle(0) > 10, "as it would not in a fixed frame");
    return tap_done();
}
