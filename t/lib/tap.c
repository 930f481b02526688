#include "tap.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static int count, failures;

TT_PRINTF(3, 0)
static void report(bool passed, const char *directive, const char *format, va_list arguments)
{
    failures += !passed;
    printf("%s %d %s ", passed ? "ok" : "not ok", ++count, directive);
    vprintf(format, arguments);
    putchar('\n');
}

bool tap_ok(bool passed, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(passed, "-", format, arguments);
    va_end(arguments);
    return passed;
}

bool tap_near(double got, double want, double tolerance, const char *format, ...)
{
    const bool passed = fabs(got - want) <= tolerance;
    va_list arguments;
    va_start(arguments, format);
    report(passed, "-", format, arguments);
    va_end(arguments);
    if (!passed)
        fprintf(stderr, "# got %.17g, wanted %.17g within %g\n", got, want, tolerance);
    return passed;
}

double tap_worse(double worst, double error)
{
    return isnan(worst) || worst > fabs(error) ? worst : fabs(error);
}

void tap_skip(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(true, "# SKIP", format, arguments);
    va_end(arguments);
}

void tap_give_up(const tt_error *err)
{
    tap_ok(false, "%s", err->message);
    exit(tap_done());
}

int tap_done(void)
{
    /* TAP takes a plan of no tests for a skip. */
    if (count == 0)
        tap_ok(false, "something was tested");
    printf("1..%d\n", count);
    return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
