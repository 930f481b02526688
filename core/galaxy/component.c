/* A component's field, carried from its own frame to the galaxy's. */
#include "galaxy/component.h"

/* A change of mass counts as this many details, so that a sampler cannot step over it. */
static const double DETAILS_OF_GROWTH = 4;

/* Turns the axes u and w in their own plane, u toward w. */
static void turn(double u[3], double w[3], double angle)
{
    double c = cos(angle), s = sin(angle);
    for (int k = 0; k < 3; k++) {
        double old = u[k];
        u[k] = c * old + s * w[k];
        w[k] = c * w[k] - s * old;
    }
}

void tt_component_prepare(tt_component *component, double gravity)
{
    const tt_placement *place = &component->place;
    component->gravity = gravity;
    component->shape = component->kind->prepare(component->model, gravity);
    component->turned = place->tilt != 0 || place->angle != 0 || place->pattern_speed != 0;
    if (!tt_component_is_free(component))
        tt_copy(place->position, component->offset);

    double(*axes)[3] = component->axes;
    for (int k = 0; k < 3; k++)
        axes[k][k] = 1;
    turn(axes[0], axes[1], place->node);
    turn(axes[1], axes[2], place->tilt);
    turn(axes[0], axes[1], -place->node);
}

static double growth_phase(const tt_placement *place, double t)
{
    return fmin(1, fmax(0, (t - place->grow_start) / (place->grow_end - place->grow_start)));
}

/* The quintic ramp of Dehnen (2000), whose first two derivatives vanish at both ends. */
double tt_component_weight(const tt_component *component, double t)
{
    if (!tt_component_grows(component))
        return 1;
    const tt_placement *place = &component->place;
    double s = growth_phase(place, t), ramp = s * s * s * (10 + s * (6 * s - 15));
    return (1 - ramp) * place->grow_from + ramp * place->grow_to;
}

/* Sets `axes` only if the component is turned. */
static void to_own_frame(const tt_component *component, const double x[3], double t,
                         double axes[3][3], double own[3])
{
    double d[3];
    tt_subtract(x, component->offset, d);
    if (!component->turned) {
        tt_copy(d, own);
        return;
    }
    for (int k = 0; k < 3; k++)
        tt_copy(component->axes[k], axes[k]);
    turn(axes[0], axes[1], component->place.angle + component->place.pattern_speed * t);
    for (int k = 0; k < 3; k++)
        own[k] = tt_dot(axes[k], d);
}

static void to_galaxy_frame(double axes[3][3], tt_field *field)
{
    const tt_field own = *field;
    double in_own[3][3]; /* the galaxy's axes */
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            in_own[i][j] = axes[j][i];
    for (int i = 0, k = 0; i < 3; i++) {
        double column[3];
        tt_tensor_apply(own.tensor, in_own[i], column);
        field->acceleration[i] = tt_dot(own.acceleration, in_own[i]);
        for (int j = i; j < 3; j++, k++)
            field->tensor[k] = tt_dot(column, in_own[j]);
    }
}

void tt_component_add_field(const tt_component *component, const double x[3], double t,
                            double weight, tt_field *sum)
{
    if (weight == 0)
        return;
    double axes[3][3] = {{0}}, own[3];
    tt_field field;
    to_own_frame(component, x, t, axes, own);
    tt_potential_field(component->kind, component->model, own, &field);
    if (component->turned)
        to_galaxy_frame(axes, &field);
    tt_field_add_scaled(sum, weight, &field);
}

double tt_component_density(const tt_component *component, const double x[3], double t)
{
    double axes[3][3], own[3], weight = tt_component_weight(component, t);
    to_own_frame(component, x, t, axes, own);
    if (component->kind->density)
        return weight * component->kind->density(component->model, own);
    tt_field field;
    tt_potential_field(component->kind, component->model, own, &field);
    double trace = field.tensor[TT_XX] + field.tensor[TT_YY] + field.tensor[TT_ZZ];
    return -weight * trace / (4 * M_PI * component->gravity);
}

double tt_component_stride(const tt_component *component, const double x0[3], double t0,
                           const double x1[3], double t1)
{
    const tt_placement *place = &component->place;
    const tt_shape *shape = &component->shape;
    double stride = 0;
    if (tt_component_grows(component)) {
        stride = DETAILS_OF_GROWTH * (growth_phase(place, t1) - growth_phase(place, t0));
        if (stride == 0 && tt_component_weight(component, t0) == 0)
            return 0;
    }
    if (component->turned)
        stride = fmax(stride, fabs(place->pattern_speed * (t1 - t0)));

    double axes[3][3], a[3], b[3];
    to_own_frame(component, x0, t0, axes, a);
    to_own_frame(component, x1, t1, axes, b);
    double nearest2 = fmin(tt_dot(a, a), tt_dot(b, b)) + shape->core * shape->core;
    stride = fmax(stride, sqrt(tt_distance2(a, b) / nearest2));
    if (shape->thickness > 0)
        stride =
            fmax(stride, fabs(b[2] - a[2]) / (fmin(fabs(a[2]), fabs(b[2])) + shape->thickness));
    return stride;
}
