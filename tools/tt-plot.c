/* tt-plot: the usual picture of any stream, through gnuplot. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "plot/labels.h"
#include "plot/plot.h"
#include "table/buffer.h"
#include "table/text.h"

static const cli_option options[] = {
    {"output", 'o', "FILE", "draw into a .png, .svg or .pdf file"},
    {"format", 0, "png|svg|pdf|text", "draw this on standard output instead (text)"},
    {"script", 0, NULL, "print the gnuplot script, with its data, and draw nothing"},
    {"view", 0,
     "eigenvalues|orbit|rt|escape|run|stars|sky|cmd|profile|mass-function|spectrum|surface|contour",
     "which picture"},
    {"abscissa", 'x', "COLUMN...", "the column across, for all panels or each (t, or the first)"},
    {"ordinate", 'y', "A,B,C...", "the columns up; each use makes a panel"},
    {"log", 0, "A,B,C", "make the axes of these columns logarithmic"},
    {"linear", 0, "A,B,C", "make them linear"},
    {"range", 0, "COLUMN=LOW:HIGH...", "limit that column's axis"},
    {"axis-label", 0, "COLUMN=TEXT...", "name that column's axis"},
    {"guide", 0, "COLUMN=VALUE...", "draw a dotted line where that column has that value"},
    {"label", 0, "TEXT...", "each table's name in the legend (its file's)"},
    {"style", 0, "lines|dashed|points|dots...", "for all tables or each"},
    {"title", 0, "TEXT", "a line over the picture"},
    {"panel-label", 0, "TEXT...", "a word in each panel's corner, such as (a)"},
    {"size", 0, "WxH", "in inches, or in characters for text"},
    {0}};

static const char *const formats[] = {"png", "svg", "pdf", "text", NULL};
static const char *const styles[] = {"lines", "dashed", "points", "dots", NULL};
static const char *const views[] = {"eigenvalues", "orbit",   "rt",      "escape",  "run",
                                    "stars",       "sky",     "cmd",     "profile", "mass-function",
                                    "spectrum",    "surface", "contour", NULL};

static int find_word(const char *const *words, const char *word)
{
    for (int k = 0; words[k]; k++)
        if (tt_same_word(words[k], word))
            return k;
    return -1;
}

static bool choose_format(const cli *args, plot *picture, tt_error *err)
{
    const char *output = cli_text(args, "output");
    int format = PLOT_TEXT;
    if (output) {
        const char *dot = strrchr(output, '.');
        format = dot ? find_word(formats, dot + 1) : -1;
        if (format < 0 || format == PLOT_TEXT)
            return TT_FAIL_USAGE(err, "--output: '%s' does not end in .png, .svg or .pdf", output);
        if (!cli_refuse(args, "format", "with --output, whose name gives the format", err))
            return false;
    }
    if (!cli_choice(args, "format", formats, &format, err))
        return false;
    picture->format = (plot_format)format;
    if (!output && (format == PLOT_PNG || format == PLOT_PDF) && !cli_given(args, "script") &&
        isatty(STDOUT_FILENO))
        return TT_FAIL_USAGE(err, "a terminal cannot show %s: name a file with -o",
                             formats[format]);
    return true;
}

static bool choose_size(const cli *args, plot *picture, tt_error *err)
{
    const char *size = cli_text(args, "size");
    if (!size)
        return true;
    const bool text = picture->format == PLOT_TEXT;
    const double least = text ? 16 : 2, most = text ? 1000 : 50;
    char *end;
    picture->width = strtod(size, &end);
    picture->height = *end == 'x' ? strtod(end + 1, &end) : 0;
    if (*end || !(picture->width >= least && picture->width <= most) ||
        !(picture->height >= least && picture->height <= most))
        return TT_FAIL_USAGE(err, "--size: '%s' is not WIDTHxHEIGHT, each from %g to %g %s", size,
                             least, most, text ? "characters" : "inches");
    return true;
}

/* An option that is given once for all of `count` things, or once for each. */
static bool once_or_each(const cli *args, const char *name, size_t count, const char *things,
                         tt_error *err)
{
    return cli_count(args, name) <= 1 || cli_count(args, name) == count ||
           TT_FAIL_USAGE(err, "give --%s once, or once for each of the %zu %s", name, count,
                         things);
}

static const char *own_text(const cli *args, const char *name, size_t index)
{
    return cli_count(args, name) > 1 ? cli_nth_text(args, name, index) : cli_text(args, name);
}

/* Whatever links or other names lead to the two. */
static bool spares_input(const char *output, const char *input, tt_error *err)
{
    struct stat to, from;
    const bool same =
        (output ? stat(output, &to) : fstat(STDOUT_FILENO, &to)) == 0 && S_ISREG(to.st_mode) &&
        (tt_is_standard_stream(input) ? fstat(STDIN_FILENO, &from) : stat(input, &from)) == 0 &&
        cli_is_same_file(&to, &from);
    return !same || TT_FAIL_USAGE(err, "%s and the table %s are the same file",
                                  output ? "--output" : "standard output",
                                  tt_is_standard_stream(input) ? "on standard input" : input);
}

static bool open_tables(cli *args, plot *picture, const char *view, tt_error *err)
{
    const size_t count = cli_operand_count(args) ? cli_operand_count(args) : 1;
    if (cli_given(args, "label") && cli_count(args, "label") != count)
        return TT_FAIL_USAGE(err, "give --label once for each of the %zu tables", count);
    picture->tables = tt_allocate(count, sizeof *picture->tables, err);
    if (!picture->tables)
        return false;
    picture->table_count = count;
    /* What a table that does not name its columns is taken for. */
    const char *kind =
        view && (strcmp(view, "stars") == 0 || strcmp(view, "orbit") == 0) ? view : "tensors";
    tt_request request = {kind,
                          .literal = cli_given(args, "abscissa") || cli_given(args, "ordinate")};
    tt_units stated;
    if (!cli_stated_units(args, &stated, &request.units, err))
        return false;
    for (size_t t = 0; t < count; t++) {
        plot_table *table = &picture->tables[t];
        if (!spares_input(cli_text(args, "output"), cli_operand(args, t), err))
            return false;
        table->reader = cli_open_table(args, cli_operand(args, t), NULL, request, err);
        if (!table->reader || !cli_adopt_units(args, table->reader, err))
            return false;
        table->label = cli_given(args, "label") ? cli_nth_text(args, "label", t)
                       : count > 1              ? tt_reader_name(table->reader)
                                                : "";
        size_t twin = 0;
        while (strcmp(picture->tables[twin].label, table->label) != 0)
            twin++;
        table->colour = twin < t ? picture->tables[twin].colour : picture->colour_count++;
    }
    picture->units = cli_units(args)->units;
    return cli_check_map(args, err);
}

static bool choose_panels(const cli *args, plot *picture, const char *view, tt_error *err)
{
    const size_t count = cli_count(args, "ordinate");
    if (count == 0)
        return plot_choose_view(picture, view, err);
    const plot_table *first = &picture->tables[0];
    const char *usual =
        plot_table_offers(first, "t") ? "t" : tt_reader_column_name(first->reader, 0);
    picture->usual_style = plot_table_is_of_stars(first) ? PLOT_POINTS : PLOT_LINES;
    for (size_t p = 0; p < count; p++)
        if (!plot_add_panel(picture,
                            cli_given(args, "abscissa") ? own_text(args, "abscissa", p) : usual,
                            cli_nth_text(args, "ordinate", p), err))
            return false;
    return true;
}

static bool choose_styles(const cli *args, plot *picture, tt_error *err)
{
    if (!once_or_each(args, "style", picture->table_count, "tables", err))
        return false;
    for (size_t t = 0; t < picture->table_count; t++) {
        const char *word = own_text(args, "style", t);
        const bool is_swarm = picture->view && plot_table_is_of_stars(&picture->tables[t]);
        const int style = word       ? find_word(styles, word)
                          : is_swarm ? PLOT_DOTS
                                     : (int)picture->usual_style;
        if (style < 0)
            return TT_FAIL_USAGE(err, "--style: '%s' is not lines, dashed, points or dots", word);
        picture->tables[t].style = (plot_style)style;
    }
    return true;
}

static bool label_panels(const cli *args, plot *picture, tt_error *err)
{
    const size_t count = cli_count(args, "panel-label");
    if (count && count != picture->panel_count)
        return TT_FAIL_USAGE(err, "give --panel-label once for each of the %zu panels",
                             picture->panel_count);
    for (size_t p = 0; p < count; p++)
        picture->panels[p].label = cli_nth_text(args, "panel-label", p);
    return true;
}

static bool run_picture(cli *args, plot *picture, tt_error *err)
{
    int view = -1;
    if (!choose_format(args, picture, err) || !choose_size(args, picture, err) ||
        !cli_choice(args, "view", views, &view, err) ||
        !(cli_given(args, "ordinate") ? cli_refuse(args, "view", "with -y", err)
                                      : cli_refuse(args, "abscissa", "without -y", err)) ||
        !once_or_each(args, "abscissa", cli_count(args, "ordinate"), "panels", err))
        return false;
    const char *view_name = view < 0 ? NULL : views[view];
    if (!open_tables(args, picture, view_name, err) ||
        !choose_panels(args, picture, view_name, err) || !choose_styles(args, picture, err) ||
        !plot_adjust_axes(picture, args, err) || !plot_load(picture, err) ||
        !plot_check_units(picture, err) || !plot_follow_conventions(picture, err) ||
        !label_panels(args, picture, err) || !plot_find_ranges(picture, err))
        return false;
    plot_warn_of_omissions(picture, args);
    return cli_given(args, "script")
               ? plot_write_script(picture, cli_text(args, "output"), stdout, err)
               : plot_draw(picture, cli_text(args, "output"), err);
}

static bool run(cli *args, tt_error *err)
{
    plot picture = {.title = cli_text(args, "title")};
    const bool done = run_picture(args, &picture, err);
    for (size_t t = 0; t < picture.table_count; t++)
        free(picture.tables[t].cells);
    free(picture.tables);
    return done;
}

int main(int argc, char **argv)
{
    static const cli_option *const tables[] = {options, cli_input_options, NULL};
    static const cli_command command = {
        .name = "tt-plot",
        .synopsis = "[-o FILE] [OPTIONS] [TABLE...]",
        .summary = "Draw the usual picture of any stream, through gnuplot.",
        .options = tables,
        .most_operands = SIZE_MAX,
        .run = run,
    };
    return cli_main(&command, argc, argv);
}
