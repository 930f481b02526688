#include "dissolution/shocks.h"

#include <string.h>

#include "base/symmetric.h"
#include "base/vec3.h"

tt_felt_tide tt_felt_tide_start(const double tensor[TT_COMPONENTS], const double omega[3])
{
    tt_felt_tide tide = {0};
    memcpy(tide.tensor, tensor, sizeof tide.tensor);
    memcpy(tide.steady, tensor, sizeof tide.steady);
    tt_copy(omega, tide.omega);
    return tide;
}

static void turn_tensor(double rotation[3][3], double tensor[TT_COMPONENTS])
{
    double half[3][3];
    for (int i = 0; i < 3; i++)
        tt_tensor_apply(tensor, rotation[i], half[i]);
    for (int i = 0, k = 0; i < 3; i++)
        for (int j = i; j < 3; j++)
            tensor[k++] = tt_dot(half[i], rotation[j]);
}

/* Rodrigues's formula. */
static void turn(tt_felt_tide *tide, double step)
{
    const double rate = tt_norm(tide->omega), c = cos(rate * step), s = sin(rate * step);
    if (rate == 0)
        return;
    double n[3] = {0}, rotation[3][3];
    tt_add_scaled(n, 1 / rate, tide->omega);
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        rotation[i][i] = c + (1 - c) * n[i] * n[i];
        rotation[i][j] = (1 - c) * n[i] * n[j] - s * n[k];
        rotation[i][k] = (1 - c) * n[i] * n[k] + s * n[j];
    }
    turn_tensor(rotation, tide->tensor);
    turn_tensor(rotation, tide->steady);
    turn_tensor(rotation, tide->impulse);
}

/* Int x^n exp(-rate x) dx from 0 to `end`, for n = 0, 1, 2. */
static void decay_integrals(double rate, double end, double integral[3])
{
    const double x = rate * end, fall = exp(-x);
    if (x < 1e-3) {
        for (int n = 0; n < 3; n++)
            integral[n] = pow(end, n + 1) * (1.0 / (n + 1) - x / (n + 2) + x * x / (2 * n + 6));
        return;
    }
    integral[0] = -expm1(-x) / rate;
    integral[1] = (integral[0] - end * fall) / rate;
    integral[2] = (2 * integral[1] - end * end * fall) / rate;
}

/* With T linear in x = t/tau, and of slope a: T - u = a + b e^-x, and J/tau = a + (c + b x) e^-x.
 */
double tt_felt_tide_advance(tt_felt_tide *tide, const double tensor[TT_COMPONENTS],
                            const double omega[3], double step, double tau)
{
    const double x = step / tau, fall = exp(-x), rise = -expm1(-x);
    for (int k = 0; k < 3; k++)
        tide->omega[k] += rise * (omega[k] - tide->omega[k]);
    turn(tide, step);
    double once[3], twice[3], square = 0;
    decay_integrals(1, x, once);
    decay_integrals(2, x, twice);
    for (int k = 0; k < TT_COMPONENTS; k++) {
        const double a = (tensor[k] - tide->tensor[k]) / x, lag = tide->tensor[k] - tide->steady[k];
        const double before = tide->impulse[k] / tau, b = lag - a, c = before - a;
        const double after = (before + lag * x) * fall + a * once[1];
        /* In a short step a is huge, and the exact terms cancel. */
        const double part = x < 0.05
                                ? x * (before * before + before * after + after * after) / 3
                                : a * a * x + 2 * a * (c * once[0] + b * once[1]) +
                                      c * c * twice[0] + 2 * b * c * twice[1] + b * b * twice[2];
        square += tt_tensor_multiplicity(k) * part;
        tide->tensor[k] = tensor[k];
        tide->steady[k] = tensor[k] - lag * fall - a * rise;
        tide->impulse[k] = after * tau;
    }
    return 4 * square * tau * tau;
}
