/* Writes a picture as a gnuplot script: the data, the page, and then each panel. */
#include <math.h>
#include <string.h>

#include "labels.h"
#include "table/number.h"

/* Okabe & Ito's colours, which colour-blind readers can tell apart. */
static const char *const colours[] = {"0072B2", "D55E00", "009E73", "CC79A7",
                                      "E69F00", "56B4E9", "000000", "999999"};
enum { COLOURS = sizeof colours / sizeof *colours };

/* gnuplot's point types, the plainest first. In text it has seven pens, and letters for points. */
static const int shapes[] = {7, 9, 11, 13, 5, 6, 8, 10, 12, 4, 2, 1, 3};
static const char letters[] = "*o+xabcdefghijkmnpqrstuvwyzABCDEFGHJKLMNPQRSTUVWYZ";
enum { SHAPES = sizeof shapes / sizeof *shapes, TEXT_PENS = 7, MARKS_PER_CURVE = 9 };

/* Sizes on the page, in characters; and how many of those make an inch. */
enum {
    LEFT = 11,
    WIDE_LEFT = 15,
    BOTTOM = 4,
    LEGEND_SAMPLE = 8,
    SYMBOL_WIDTH = 4,
    LONGEST_LEGEND = 40
};
static const double COLUMNS_PER_INCH = 11.5, LEGEND_ROWS_PER_INCH = 5;
static const double PIXELS_PER_INCH = 200, POINTS_PER_INCH = 72;

typedef struct {
    const plot *picture;
    FILE *out;
    size_t rows, columns;
    size_t most_curves; /* of one table in one panel */
    bool stacked;       /* one column of panels over one x axis */
    bool text;
} page;

/* Whether this table puts its label beside panel p: each label stands once, at the top right. */
static bool names_table(const page *sheet, size_t p, size_t t)
{
    const plot_table *tables = sheet->picture->tables;
    for (size_t k = 0; k < t; k++)
        if (tables[k].colour == tables[t].colour)
            return false;
    return p + 1 == sheet->columns && *tables[t].label;
}

/* The spells of l1 < 0, as rows "from to" if `out` is given. Returns how many there are. */
static size_t write_spells(const plot_table *table, FILE *out)
{
    const size_t t = plot_table_column(table, "t"), l1 = plot_table_column(table, "l1");
    size_t count = 0;
    for (size_t row = 0; t < table->columns && l1 < table->columns && row < table->rows; row++) {
        const size_t before = row ? row - 1 : 0;
        const double was = plot_cell(table, before, l1), is = plot_cell(table, row, l1);
        const double then = plot_cell(table, before, t), now = plot_cell(table, row, t);
        const double crossing = then + (now - then) * was / (was - is);
        const double edge = isfinite(crossing) ? crossing : now;
        const bool starts = is < 0 && (row == 0 || !(was < 0));
        count += starts;
        if (out && starts)
            fprintf(out, "%.12g ", edge);
        if (out && (is < 0 ? row + 1 == table->rows : was < 0))
            fprintf(out, "%.12g\n", is < 0 ? now : edge);
    }
    return count;
}

static bool is_shaded(const page *sheet, const plot_panel *panel, const plot_table *table)
{
    bool has_l1 = false;
    for (size_t curve = 0; curve < panel->y.count; curve++)
        has_l1 = has_l1 || strcmp(panel->y.columns[curve], "l1") == 0;
    return has_l1 && !sheet->text && strcmp(panel->x.columns[0], "t") == 0 &&
           write_spells(table, NULL) > 0;
}

static size_t characters(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += (*text & 0xc0) != 0x80;
    return count;
}

static double legend_width(const page *sheet, size_t p)
{
    const plot_panel *panel = &sheet->picture->panels[p];
    double widest = 0;
    for (size_t curve = 0; panel->y.count > 1 && curve < panel->y.count; curve++)
        widest = fmax(widest, fmax(SYMBOL_WIDTH, (double)characters(panel->y.columns[curve])));
    for (size_t t = 0; t < sheet->picture->table_count; t++) {
        if (names_table(sheet, p, t))
            widest = fmax(widest, (double)characters(sheet->picture->tables[t].label));
        if (is_shaded(sheet, panel, &sheet->picture->tables[t]))
            widest = fmax(widest, sizeof "compressive" - 1);
    }
    return widest > 0 ? fmin(widest, LONGEST_LEGEND) + LEGEND_SAMPLE : 0;
}

static void write_data(FILE *out, const plot_table *table, size_t number)
{
    fputs("\n# ", out);
    plot_quote(out, "", tt_reader_name(table->reader));
    for (size_t k = 0; k < table->columns; k++) {
        fprintf(out, "%s %zu ", k ? "," : ":", k + 1);
        plot_quote(out, "", table->names[k]);
    }
    fprintf(out, "\n$table%zu << END\n", number);
    for (size_t row = 0; row < table->rows; row++) {
        bool blank = true;
        for (size_t k = 0; k < table->columns; k++)
            blank = blank && isnan(plot_cell(table, row, k));
        for (size_t k = 0; !blank && k < table->columns; k++) {
            char text[TT_NUMBER_SIZE] = "NaN";
            if (isfinite(plot_cell(table, row, k)))
                tt_number_format(plot_cell(table, row, k), text);
            fprintf(out, k ? " %s" : "%s", text);
        }
        fputc('\n', out);
    }
    fputs("END\n", out);
    if (write_spells(table, NULL) > 0) {
        fprintf(out, "$compressive%zu << END\n", number);
        write_spells(table, out);
        fputs("END\n", out);
    }
}

static void write_terminal(const page *sheet, double legends)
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

static void write_page(const page *sheet, const char *output)
{
    const plot *picture = sheet->picture;
    FILE *out = sheet->out;
    double inner = 0, outer = 0;
    for (size_t p = 0; p < picture->panel_count; p++) {
        double *widest = (p + 1) % sheet->columns ? &inner : &outer;
        *widest = fmax(*widest, legend_width(sheet, p));
    }
    write_terminal(sheet, outer + inner * (double)(sheet->columns - 1));
    if (output) {
        /* A name that starts with | or ~ would mean more than a file. */
        fputs("set output ", out);
        plot_quote(out, output[0] == '/' ? "" : "./", output);
        fputc('\n', out);
    }
    for (size_t k = 0; k < COLOURS; k++)
        fprintf(out, "set linetype %zu linecolor rgb \"#%s\" linewidth 1.5\n", k + 1, colours[k]);
    fprintf(out, "set linetype cycle %d\n", COLOURS);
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

static void write_ticks(const page *sheet, const plot_axis *axis, char name, bool numbered)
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

static void write_axis(const page *sheet, const plot_axis *axis, char name, bool named)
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

/* Colour tells tables apart if there are several, and then dashes tell columns apart: in the
 * legend, a column's entry is grey, for `any_table`. Each time that the colours come round again,
 * lines carry a new mark and points take a new shape. */
static void write_style(const page *sheet, const plot_panel *panel, const plot_table *table,
                        size_t curve, bool any_table)
{
    FILE *out = sheet->out;
    const bool overlay = sheet->picture->colour_count > 1;
    const plot_style style = table->style;
    const size_t colour = overlay ? table->colour : curve;
    /* In a spherical galaxy l2 lies on l3, which is drawn before it. */
    const size_t variant = overlay ? curve : strcmp(panel->y.columns[curve], "l2") == 0;
    const size_t lap = colour / (sheet->text ? TEXT_PENS : COLOURS);
    const bool line = style <= PLOT_DASHED;
    fprintf(out, " with %s", !line ? "points" : lap ? "linespoints" : "lines");
    if (overlay && any_table)
        fputs(" linewidth 1.5 linecolor \"#444444\"", out);
    else
        fprintf(out, " linetype %zu", 1 + colour);
    if (line)
        fprintf(out, " dashtype %zu", 1 + variant + (style == PLOT_DASHED));
    if (line && !lap)
        return;
    if (line)
        fprintf(out, " pointinterval %zu", 1 + table->rows / MARKS_PER_CURVE);
    if (sheet->text)
        fprintf(out, " pointtype \"%c\"", letters[colour % (sizeof letters - 1)]);
    else
        fprintf(out, " pointtype %d pointsize %g",
                shapes[(line ? lap - 1 : lap * sheet->most_curves + variant) % SHAPES],
                style != PLOT_DOTS || lap ? 0.7 : fmin(0.4, 6 / sqrt((double)table->rows)));
}

static bool has_points(const plot_table *table, const plot_panel *panel, size_t curve)
{
    const size_t x = plot_table_column(table, panel->x.columns[0]);
    const size_t y = plot_table_column(table, panel->y.columns[curve]);
    for (size_t row = 0; x < table->columns && y < table->columns && row < table->rows; row++)
        if (isfinite(plot_cell(table, row, x)) && isfinite(plot_cell(table, row, y)))
            return true;
    return false;
}

static void write_curves(const page *sheet, const plot_panel *panel)
{
    const plot *picture = sheet->picture;
    FILE *out = sheet->out;
    const char *separator = panel->z.count ? "splot \\\n   " : "plot \\\n   ";
    for (size_t t = 0; t < picture->table_count; t++) {
        if (!is_shaded(sheet, panel, &picture->tables[t]))
            continue;
        fprintf(out,
                "%s $compressive%zu using 1:(%.12g):1:2:(%.12g):(%.12g) with boxxyerror "
                "fill transparent solid 0.2 noborder linetype %zu title \"compressive\"",
                separator, t + 1, panel->y.low, panel->y.low, panel->y.high,
                picture->colour_count > 1 ? picture->tables[t].colour + 1 : COLOURS);
        separator = ", \\\n   ";
    }
    /* Two rounds, so that points lie over lines. */
    for (size_t k = 0; k < 2 * picture->table_count; k++) {
        const size_t t = k % picture->table_count;
        const plot_table *table = &picture->tables[t];
        if ((table->style <= PLOT_DASHED) != (k == t))
            continue;
        for (size_t curve = panel->y.count; curve-- > 0;) {
            if (!has_points(table, panel, curve))
                continue;
            fprintf(out, "%s $table%zu using %zu:%zu", separator, t + 1,
                    1 + plot_table_column(table, panel->x.columns[0]),
                    1 + plot_table_column(table, panel->y.columns[curve]));
            if (panel->z.count)
                fprintf(out, ":%zu", 1 + plot_table_column(table, panel->z.columns[0]));
            write_style(sheet, panel, table, curve, false);
            fputs(panel->z.count ? " linewidth 0.6 notitle" : " notitle", out);
            separator = ", \\\n   ";
        }
    }
    if (separator[0] != ',')
        fprintf(out, "%s NaN notitle", separator);
}

static void write_legend(const page *sheet, size_t p)
{
    const plot *picture = sheet->picture;
    const plot_panel *panel = &picture->panels[p];
    for (size_t t = 0; t < picture->table_count; t++) {
        if (!names_table(sheet, p, t))
            continue;
        fputs(", \\\n    keyentry", sheet->out);
        if (picture->colour_count > 1 || panel->y.count == 1)
            write_style(sheet, panel, &picture->tables[t], 0, false);
        else
            fputs(" with lines linetype nodraw", sheet->out);
        fputs(" title ", sheet->out);
        plot_write_text(sheet->out, picture->tables[t].label);
    }
    for (size_t curve = 0; panel->y.count > 1 && curve < panel->y.count; curve++) {
        fputs(", \\\n    keyentry", sheet->out);
        write_style(sheet, panel, &picture->tables[0], curve, true);
        fputs(" title ", sheet->out);
        plot_write_symbol(sheet->out, picture, panel->y.columns[curve]);
    }
    fputc('\n', sheet->out);
}

static void write_panel(const page *sheet, size_t p)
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
    write_curves(sheet, panel);
    write_legend(sheet, p);
}

void plot_write_script(const plot *picture, const char *output, FILE *out)
{
    page sheet = {picture, out, .stacked = true, .text = picture->format == PLOT_TEXT};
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
        write_data(out, &picture->tables[t], t + 1);
    write_page(&sheet, output);
    for (size_t p = 0; p < picture->panel_count; p++)
        write_panel(&sheet, p);
    fputs("\nunset multiplot\nunset output\n", out);
}
