/* TAP for tests written in C. End main with: return tap_done(); */
#ifndef TT_TEST_TAP_H
#define TT_TEST_TAP_H

#include "base/fail.h"

bool tap_ok(bool passed, const char *format, ...) TT_PRINTF(2, 3);

/* Passes if |got - want| <= tolerance, which NaN never is. */
bool tap_near(double got, double want, double tolerance, const char *format, ...) TT_PRINTF(4, 5);

/* The larger of worst and |error|. NaN wins, where fmax would drop it. */
double tap_worse(double worst, double error);

void tap_skip(const char *format, ...) TT_PRINTF(1, 2);

_Noreturn void tap_give_up(const tt_error *err);

/* Ends the test with the error's message unless a step that it relies on worked. */
static inline void tap_require(bool worked, const tt_error *err)
{
    if (!worked)
        tap_give_up(err);
}

int tap_done(void);

#endif
