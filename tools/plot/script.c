/* Writes a picture as a gnuplot script: the page, and then each panel's axes. */
#include "script.h"
#include "labels.h"

/* Okabe & Ito's colours, which colour-blind readers can tell apart. */
static const char *const colours[PLOT_COLOURS] = {"0072B2", "D55E00", "009E73", "CC79A7",
                                                  "E69F00", "56B4E9", "000000", "999999"};

static const double PIXELS_PER_INCH = 200, POINTS_PER_INCH = 72;

static void write_terminal(const plot_page *sheet)
{
    const plot *picture = sheet->picture;
    const double width = sheet->width, height = sheet->height;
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

static void write_page(const plot_page *sheet, const char *output)
{
    const plot *picture = sheet->picture;
    FILE *out = sheet->out;
    write_terminal(sheet);
    if (output) {
        /* A name that starts with | or ~ would mean more than a file. */
        fputs("set output ", out);
        plot_quote(out, output[0] == '/' ? "" : "./", output);
        fputc('\n', out);
    }
    for (size_t k = 0; k < PLOT_COLOURS; k++)
        fprintf(out, "set linetype %zu linecolor rgb \"#%s\" linewidth 1.5\n", k + 1, colours[k]);
    fprintf(out, "set linetype cycle %d\n", PLOT_COLOURS);
    /* gnuplot's own five patterns would come round again. */
    fputs("set dashtype 6 (20,5)\nset dashtype 7 (2,10)\nset dashtype 8 (20,5,2,5)\n"
          "set dashtype 9 (10,3,10,12)\n",
          out);
    fputs(sheet->text ? "set tics scale 0 nomirror\nset border back\n" : "set tics front\n", out);
    fputs("within(x, low, high) = x < low ? low : x > high ? high : x\n", out);
    fputs("set clip two\nset key at graph 1.02,1 left top Left reverse samplen 2.5 spacing 1.2 "
          "horizontal maxcols 1\n",
          out);

    fputs("set multiplot", out);
    if (picture->title) {
        fputs(" title ", out);
        plot_write_text(out, picture->title);
    }
    if (!picture->panels[0].z.count)
        fprintf(out,
                " layout %zu,%zu margins char %g, char %g, char %g, char %g "
                "spacing char %g, char %g",
                sheet->rows, sheet->columns, sheet->left, sheet->right, sheet->bottom, sheet->top,
                sheet->across, sheet->between);
    fputc('\n', out);
}

static void write_ticks(FILE *out, const plot_ticks *ticks, char name, bool numbered)
{
    fprintf(out, "set %ctics (", name);
    for (size_t k = 0; k < ticks->count; k++) {
        const plot_tick *tick = &ticks->tick[k];
        fprintf(out, "%s\"%s\" %s %d", k ? ", " : "", numbered && tick->major ? tick->label : "",
                plot_exact(tick->value).text, !tick->major);
    }
    fputs(")\n", out);
}

static void write_axis(const plot_page *sheet, size_t p, size_t index, bool named)
{
    const plot_axis *axis = plot_panel_axis(&sheet->picture->panels[p], index);
    const char name = "xyz"[index];
    FILE *out = sheet->out;
    /* At no time may a logarithmic axis have the limits of a linear one. */
    if (!axis->log)
        fprintf(out, "unset logscale %c\n", name);
    fprintf(out, "set %crange [%s:%s]\n", name,
            plot_exact(axis->reversed ? axis->high : axis->low).text,
            plot_exact(axis->reversed ? axis->low : axis->high).text);
    if (axis->log)
        fprintf(out, "set logscale %c\n", name);
    write_ticks(out, &sheet->ticks[p][index], name, named);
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
        if (axis->guides[k] < axis->low || axis->guides[k] > axis->high)
            continue;
        const plot_number at = plot_exact(axis->guides[k]);
        if (upright)
            fprintf(out, "set arrow from first %s, graph 0 to first %s, graph 1", at.text, at.text);
        else
            fprintf(out, "set arrow from graph 0, first %s to graph 1, first %s", at.text, at.text);
        fputs(" nohead dashtype 3 linewidth 1.2 linecolor \"#444444\"\n", out);
    }
}

static void write_panel(const plot_page *sheet, size_t p)
{
    const plot_panel *panel = &sheet->picture->panels[p];
    FILE *out = sheet->out;
    fputc('\n', out);
    write_axis(sheet, p, 0, !sheet->stacked || p + 1 == sheet->rows);
    write_axis(sheet, p, 1, true);
    if (panel->z.count) {
        write_axis(sheet, p, 2, true);
        fprintf(out, "set view 66, 32, %g\nset view %s\n",
                sheet->to_scale[p] ? PLOT_SURFACE_ZOOM : 1,
                sheet->to_scale[p] ? "equal xyz" : "noequal");
        fputs("set xyplane 0\nset hidden3d offset 0\n"
              "set xlabel rotate parallel offset 0,-0.7\nset ylabel rotate parallel\n"
              "set zlabel rotate parallel\nset xtics offset 0,-0.3\nset ytics offset 1,-0.2\n"
              "set key at screen 0.02,0.95\n",
              out);
    } else {
        fprintf(out, "set size %s\n", sheet->to_scale[p] ? "ratio -1" : "noratio");
        fputs(panel->to_scale || panel->y.log || panel->x.reversed ? "unset xzeroaxis\n"
                                                                   : "set xzeroaxis\n",
              out);
        fputs("unset arrow\n", out);
        write_guides(out, &panel->x, true);
        write_guides(out, &panel->y, false);
    }
    if (panel->label) {
        fprintf(out, "set label 2 at graph 0,1 offset 1,%s front ", sheet->text ? "-1" : "-0.9");
        plot_write_text(out, panel->label);
        fputc('\n', out);
    }
    plot_write_curves(sheet, p);
}

bool plot_write_script(const plot *picture, const char *output, FILE *out, tt_error *err)
{
    plot_page sheet = {picture, out, .text = picture->format == PLOT_TEXT};
    if (!plot_lay_out(&sheet, err))
        return false;
    fputs("# A gnuplot script from tt-plot. The drawing follows the data.\n", out);
    for (size_t t = 0; t < picture->table_count; t++)
        plot_write_data(out, &picture->tables[t], t + 1);
    write_page(&sheet, output);
    for (size_t p = 0; p < picture->panel_count; p++)
        write_panel(&sheet, p);
    fputs("\nunset multiplot\nunset output\n", out);
    return true;
}
