/* Lays a picture out as a gnuplot script: the page, and then each panel's axes. */
#include <math.h>
#include <string.h>

#include "labels.h"
#include "script.h"

/* Okabe & Ito's colours, which colour-blind readers can tell apart. */
static const char *const colours[PLOT_COLOURS] = {"0072B2", "D55E00", "009E73", "CC79A7",
                                                  "E69F00", "56B4E9", "000000", "999999"};

/* Sizes on the page, in characters; and how many of those make an inch. */
enum { LEFT = 11, WIDE_LEFT = 15, BOTTOM = 4 };
static const double COLUMNS_PER_INCH = 11.5, LEGEND_ROWS_PER_INCH = 5;
static const double PIXELS_PER_INCH = 200, POINTS_PER_INCH = 72;

static void write_terminal(const plot_page *sheet, double legends)
{
    const plot *picture = sheet->picture;
    const plot_panel *first = picture->panels;
    const bool square = first->to_scale && !first->z.count &&
                        first->x.high - first->x.low < 1.4 * (first->y.high - first->y.low);
    const double rows = (double)sheet->rows, columns = (double)sheet->columns;
    double width = picture->width, height = picture->height;
    if (width == 0 && sheet->text) {
        width = 79;
        height = square && columns > 1 ? 17 * rows : 10 + 14 * rows;
    } else if (width == 0) {
        width = columns * (square ? 4.2 : columns > 1 ? 4.6 : 6) + legends / COLUMNS_PER_INCH;
        height = sheet->stacked && rows > 1 ? 0.9 + 1.9 * rows : 3.9 * rows;
        height += picture->title ? 0.3 : 0;
    }
    /* A long legend runs down beside all the panels. */
    const double entries = (double)(picture->colour_count + sheet->most_curves);
    if (picture->height == 0)
        height = fmax(height, sheet->text ? entries + 8 : entries / LEGEND_ROWS_PER_INCH + 1.2);
    const double scale = PIXELS_PER_INCH / 96;
    fputs("\nset encoding utf8\nset terminal ", sheet->out);
    if (picture->format == PLOT_PNG)
        fprintf(sheet->out,
                "pngcairo size %.0f,%.0f font \"sans,10\" fontscale %.2f linewidth %.2f "
                "dashlength 1 pointscale %.2f\n",
                width * PIXELS_PER_INCH, height * PIXELS_PER_INCH, scale, scale, scale);
    else if (picture->format == PLOT_SVG)
        fprintf(sheet->out,
                "svg size %.0f,%.0f font \"sans-serif,10\" background \"white\" linewidth 0.7\n",
                width * POINTS_PER_INCH, height * POINTS_PER_INCH);
    else if (picture->format == PLOT_PDF)
        fprintf(sheet->out,
                "pdfcairo size %gin,%gin font \"sans,10\" fontscale 0.75 linewidth 1.4\n", width,
                height);
    else
        fprintf(sheet->out, "dumb nofeed noenhanced size %.0f,%.0f\n", width, height);
}

/* Room for the y axis's name and numbers, which are long if they are small, large or alike. */
static int left_margin(const plot *picture)
{
    for (size_t p = 0; p < picture->panel_count; p++) {
        const plot_axis *y = &picture->panels[p].y;
        const double size = fmax(fabs(y->low), fabs(y->high)), span = y->high - y->low;
        if (span < 0.005 || size >= 1e5 || span < 0.001 * size)
            return WIDE_LEFT;
    }
    return LEFT;
}

static void write_page(const plot_page *sheet, const char *output)
{
    const plot *picture = sheet->picture;
    FILE *out = sheet->out;
    double inner = 0, outer = 0;
    for (size_t p = 0; p < picture->panel_count; p++) {
        double *widest = (p + 1) % sheet->columns ? &inner : &outer;
        *widest = fmax(*widest, plot_legend_width(sheet, p));
    }
    write_terminal(sheet, outer + inner * (double)(sheet->columns - 1));
    if (output) {
        /* A name that starts with | or ~ would mean more than a file. */
        fputs("set output ", out);
        plot_quote(out, output[0] == '/' ? "" : "./", output);
        fputc('\n', out);
    }
    for (size_t k = 0; k < PLOT_COLOURS; k++)
        fprintf(out, "set linetype %zu linecolor rgb \"#%s\" linewidth 1.5\n", k + 1, colours[k]);
    fprintf(out, "set linetype cycle %d\n", PLOT_COLOURS);
    fputs(sheet->text ? "set tics scale 0 nomirror\n" : "set minussign\nset tics front\n", out);
    fputs("set clip two\nset key at graph 1.02,1 left top Left reverse samplen 2.5 spacing 1.2 "
          "horizontal maxcols 1\n",
          out);

    fputs("set multiplot", out);
    if (picture->title) {
        fputs(" title ", out);
        plot_write_text(out, picture->title);
    }
    /* In text, the y axis's name stands over the panel. */
    if (!picture->panels[0].z.count)
        fprintf(out,
                " layout %zu,%zu margins char %d, char %g, char %d, char %d "
                "spacing char %g, char %g",
                sheet->rows, sheet->columns, left_margin(picture), fmax(outer, 3), BOTTOM,
                1 + 2 * !!picture->title + sheet->text, left_margin(picture) + 1 + inner,
                (sheet->stacked ? 1.2 : BOTTOM + 0.5) + 2 * sheet->text);
    fputc('\n', out);
}

static void write_ticks(const plot_page *sheet, const plot_axis *axis, char name, bool numbered)
{
    FILE *out = sheet->out;
    const double decades = axis->log ? log10(axis->high / axis->low) : 0;
    const char *format = sheet->text ? "%g" : decades > 3 ? "10^{%L}" : "%h";
    fprintf(out, "set format %c \"%s\"\nset %ctics ", name, numbered ? format : "", name);
    if (decades > 3) {
        fprintf(out, "logscale %g\n", pow(10, ceil(decades / 8)));
    } else if (decades > 0.7) {
        fputs("logscale (", out);
        for (int power = (int)floor(log10(axis->low)); power <= log10(axis->high); power++)
            for (int digit = 1; digit < 10; digit++)
                fprintf(out, "%g %d, ", digit * pow(10, power),
                        !(digit == 1 || (decades < 2 ? digit == 2 || digit == 5 : digit == 3)));
        fprintf(out, "%g 1)\n", 10 * axis->high);
    } else {
        /* A round step, and few ticks where there is little room for long numbers. */
        const bool foreshortened = sheet->picture->panels[0].z.count && name != 'x';
        const double most = foreshortened ? 4 : sheet->columns > 1 ? 5.5 : 7;
        const double least = (axis->high - axis->low) / most;
        const double decade = pow(10, floor(log10(least))), digit = least / decade;
        fprintf(out, "nologscale %g\n", decade * (digit > 5 ? 10 : digit > 2 ? 5 : 2));
    }
}

static void write_axis(const plot_page *sheet, const plot_axis *axis, char name, bool named)
{
    FILE *out = sheet->out;
    fprintf(out, "%s logscale %c\nset %crange [%.12g:%.12g]\n", axis->log ? "set" : "unset", name,
            name, axis->low, axis->high);
    write_ticks(sheet, axis, name, named);
    if (sheet->text && name == 'y')
        fputs("set label 1 at graph 0,1 offset 0,1 ", out);
    else
        fprintf(out, "%s %clabel ", named ? "set" : "unset", name);
    if (named)
        plot_write_axis_label(out, sheet->picture, axis);
    fputc('\n', out);
}

static void write_guides(FILE *out, const plot_axis *axis, bool upright)
{
    for (size_t k = 0; k < axis->guide_count; k++) {
        const double at = axis->guides[k];
        if (at < axis->low || at > axis->high)
            continue;
        if (upright)
            fprintf(out, "set arrow from first %.12g, graph 0 to first %.12g, graph 1", at, at);
        else
            fprintf(out, "set arrow from graph 0, first %.12g to graph 1, first %.12g", at, at);
        fputs(" nohead dashtype 3 linewidth 1.2 linecolor \"#444444\"\n", out);
    }
}

static void write_panel(const plot_page *sheet, size_t p)
{
    const plot_panel *panel = &sheet->picture->panels[p];
    FILE *out = sheet->out;
    fputc('\n', out);
    write_axis(sheet, &panel->x, 'x', !sheet->stacked || p + 1 == sheet->rows);
    write_axis(sheet, &panel->y, 'y', true);
    if (panel->z.count) {
        write_axis(sheet, &panel->z, 'z', true);
        fputs("set view 66, 32, 1.6\nset view equal xyz\nset xyplane 0\nset hidden3d offset 0\n"
              "set xlabel rotate parallel offset 0,-0.7\nset ylabel rotate parallel\n"
              "set zlabel rotate parallel\nset xtics offset 0,-0.3\nset ytics offset 1,-0.2\n"
              "set key at screen 0.02,0.95\n",
              out);
    } else {
        fprintf(out, "set size %s\n", panel->to_scale ? "ratio -1" : "noratio");
        fputs(panel->to_scale || panel->y.log ? "unset xzeroaxis\n" : "set xzeroaxis\n", out);
        fputs("unset arrow\n", out);
        write_guides(out, &panel->x, true);
        write_guides(out, &panel->y, false);
    }
    plot_write_curves(sheet, p);
}

void plot_write_script(const plot *picture, const char *output, FILE *out)
{
    plot_page sheet = {picture, out, .stacked = true, .text = picture->format == PLOT_TEXT};
    for (size_t p = 1; p < picture->panel_count; p++)
        sheet.stacked =
            sheet.stacked && !picture->panels[p].to_scale &&
            strcmp(picture->panels[p].x.columns[0], picture->panels[0].x.columns[0]) == 0;
    for (size_t p = 0; p < picture->panel_count; p++)
        if (picture->panels[p].y.count > sheet.most_curves)
            sheet.most_curves = picture->panels[p].y.count;
    sheet.columns = sheet.stacked ? 1 : 2;
    sheet.rows = (picture->panel_count + sheet.columns - 1) / sheet.columns;

    fputs("# A gnuplot script from tt-plot. The drawing follows the data.\n", out);
    for (size_t t = 0; t < picture->table_count; t++)
        plot_write_data(out, &picture->tables[t], t + 1);
    write_page(&sheet, output);
    for (size_t p = 0; p < picture->panel_count; p++)
        write_panel(&sheet, p);
    fputs("\nunset multiplot\nunset output\n", out);
}
