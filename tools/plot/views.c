/* The usual picture of each kind of table. */
#include <math.h>
#include <string.h>

#include "plot.h"
#include "table/buffer.h"

enum { LOG_X = 1, LOG_Y = 2, SOLID = 4, MOST_VIEW_PANELS = 2 };

typedef struct {
    const char *name;
    const char *kind; /* of table that it suits without being asked for; NULL for any */
    plot_style style;
    struct {
        const char *x, *y;
        int traits;
    } panels[MOST_VIEW_PANELS];
} view;

/* The first that fits is the usual one, so a filter's view comes before that of its input. */
static const view views[] = {
    {"run", NULL, PLOT_LINES, {{"t", "r10,r50,r90", LOG_Y}, {"t", "mbound", 0}}},
    {"run", NULL, PLOT_LINES, {{"t", "mbound", 0}, {"t", "r50,rt", LOG_Y}}},
    {"escape", NULL, PLOT_LINES, {{"t", "tesc", LOG_Y}, {"t", "tdiss_rel", 0}}},
    {"rt", NULL, PLOT_LINES, {{"t", "rt", LOG_Y}}},
    {"eigenvalues", NULL, PLOT_LINES, {{"t", "l1,l2,l3", 0}}},
    {"spectrum", NULL, PLOT_LINES, {{"f", "power", LOG_X | LOG_Y}}},
    {"profile", "profile", PLOT_LINES, {{"r", "density", LOG_X | LOG_Y}, {"r", "sigma", LOG_X}}},
    {"profile", NULL, PLOT_LINES, {{"r", "phix,phiy,phiz,phic", 0}}},
    {"mass-function", NULL, PLOT_LINES, {{"m", "dndm", LOG_X | LOG_Y}}},
    {"surface", "surface", PLOT_LINES, {{"x", "y", SOLID}}},
    {"surface", "surface", PLOT_LINES, {{"x", "y", 0}, {"x", "z", 0}}},
    {"contour", "contour", PLOT_LINES, {{"x", "z", 0}}},
    {"contour", "contour", PLOT_LINES, {{"x", "y", 0}}},
    {"sky", NULL, PLOT_DOTS, {{"ra", "dec", 0}, {"pmra", "pmdec", 0}}},
    {"sky", NULL, PLOT_DOTS, {{"ra", "dec", 0}}},
    {"stars", "stars", PLOT_DOTS, {{"x", "y", 0}, {"x", "z", 0}}},
    {"cmd", NULL, PLOT_DOTS, {{"teff", "lum", LOG_X | LOG_Y}}},
    {"orbit", "orbit", PLOT_LINES, {{"x", "y", 0}, {"x", "z", 0}}},
};

static bool name_axis(plot_axis *axis, const char *names, tt_error *err)
{
    *axis = (plot_axis){.low = NAN, .high = NAN};
    for (const char *name = names;; name++) {
        const size_t length = strcspn(name, ",");
        if (length == 0 || length >= PLOT_NAME_SIZE || axis->count == PLOT_MOST_COLUMNS)
            return TT_FAIL_USAGE(err, "'%s' is not a list of at most %d column names", names,
                                 PLOT_MOST_COLUMNS);
        memcpy(axis->columns[axis->count++], name, length);
        name += length;
        if (!*name)
            return true;
    }
}

static bool is_coordinate(const plot_axis *axis)
{
    return axis->count == 1 && tt_is_among(axis->columns[0], "x y z gx gy gz pmra pmdec");
}

bool plot_add_panel(plot *picture, const char *x, const char *y, tt_error *err)
{
    if (picture->panel_count == PLOT_MOST_PANELS)
        return TT_FAIL_USAGE(err, "a picture holds at most %d panels", PLOT_MOST_PANELS);
    plot_panel *panel = &picture->panels[picture->panel_count++];
    *panel = (plot_panel){0};
    if (!name_axis(&panel->x, x, err) || !name_axis(&panel->y, y, err))
        return false;
    panel->to_scale = is_coordinate(&panel->x) && is_coordinate(&panel->y);
    return panel->x.count == 1 || TT_FAIL_USAGE(err, "-x takes one column, not '%s'", x);
}

static bool adopt(plot *picture, const view *chosen, tt_error *err)
{
    picture->panel_count = 0;
    picture->view = chosen->name;
    picture->usual_style = chosen->style;
    for (size_t k = 0; k < MOST_VIEW_PANELS && chosen->panels[k].x; k++) {
        const int traits = chosen->panels[k].traits;
        plot_panel *panel = &picture->panels[k];
        if (!plot_add_panel(picture, chosen->panels[k].x, chosen->panels[k].y, err) ||
            (traits & SOLID && !name_axis(&panel->z, "z", err)))
            return false;
        panel->x.log = traits & LOG_X;
        panel->y.log = traits & LOG_Y;
    }
    return true;
}

static bool every_table_fits(const plot *picture, const char *kind)
{
    for (size_t t = 0; t < picture->table_count; t++) {
        const plot_table *table = &picture->tables[t];
        const char *own_kind = tt_reader_kind(table->reader);
        if (kind && (!own_kind || strcmp(kind, own_kind) != 0))
            return false;
        for (size_t p = 0; p < picture->panel_count; p++)
            for (size_t curve = 0; curve < picture->panels[p].y.count; curve++)
                if (!plot_table_draws(table, &picture->panels[p], curve))
                    return false;
    }
    return true;
}

/* Its columns are whichever shares were asked for. */
static bool adopt_lagrange_radii(plot *picture, tt_error *err)
{
    const tt_reader *first = picture->tables[0].reader;
    char names[PLOT_MOST_COLUMNS * PLOT_NAME_SIZE] = "";
    for (size_t k = 1, used = 0; k < tt_reader_column_count(first) && used < sizeof names; k++)
        used += (size_t)snprintf(names + used, sizeof names - used, k > 1 ? ",%s" : "%s",
                                 tt_reader_column_name(first, k));
    return adopt(picture, &(view){"lagrange", NULL, PLOT_LINES, {{"t", names, LOG_Y}}}, err);
}

bool plot_choose_view(plot *picture, const char *name, tt_error *err)
{
    const char *kind = tt_reader_kind(picture->tables[0].reader);
    if (!name && kind && strcmp(kind, "lagrange") == 0)
        return adopt_lagrange_radii(picture, err);
    const view *asked = NULL;
    for (const view *each = views; each < views + sizeof views / sizeof *views; each++) {
        if (name && strcmp(name, each->name) != 0)
            continue;
        /* In text, a solid would be drawn over its own numbers. */
        if (picture->format == PLOT_TEXT && each->panels[0].traits & SOLID)
            continue;
        asked = asked ? asked : each;
        if (!adopt(picture, each, err))
            return false;
        if (every_table_fits(picture, name ? NULL : each->kind))
            return true;
    }
    /* Loading will name the column that a view which was asked for lacks. */
    if (name)
        return !asked || adopt(picture, asked, err);

    const tt_reader *first = picture->tables[0].reader;
    picture->panel_count = 0;
    picture->view = NULL;
    picture->usual_style = PLOT_LINES;
    if (tt_reader_column_count(first) == 2 &&
        plot_add_panel(picture, tt_reader_column_name(first, 0), tt_reader_column_name(first, 1),
                       err) &&
        every_table_fits(picture, NULL))
        return true;
    return TT_FAIL(err, "there is no usual picture of %s: choose columns with -x and -y",
                   picture->table_count > 1 ? "these tables together" : tt_reader_name(first));
}
