/* Each kernel's pairs a second on one core, beside that instruction set's peak in single-precision
 * multiply-adds. The figures are from the least CPU time of several rounds. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "force/source.h"
#include "force/sums.h"

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

enum { STARS = 8192, TILES = STARS / TT_TILE, ACTIVE = 256, NEIGHBOURS = 64, ROUNDS = 9 };

/* Twelve sums at once hide the latency of two units, and fit in sixteen registers. */
enum { CHAINS = 12, TURNS = 1 << 20 };

static tt_source sources[STARS];
static tt_tile tiles[TILES];
static uint32_t lists[STARS][NEIGHBOURS];
static float elapsed[TT_STAMPS];
static volatile float unknown = 0.5F, kept;

/* Returns how many things it did. */
typedef double workload(const tt_sums *sums);

#define UNROLLED _Pragma("GCC unroll 12")
#define RETURN_PEAK(vector, multiply_add)                      \
    const vector factor = unknown - (vector){0};               \
    const int lanes = sizeof factor / sizeof(float);           \
    vector chain[CHAINS], total = {0};                         \
    for (int k = 0; k < CHAINS; k++)                           \
        chain[k] = factor * (float)k;                          \
    for (int turn = 0; turn < TURNS; turn++) {                 \
        UNROLLED                                               \
        for (int k = 0; k < CHAINS; k++)                       \
            chain[k] = multiply_add(chain[k], factor, factor); \
    }                                                          \
    for (int k = 0; k < CHAINS; k++)                           \
        total += chain[k];                                     \
    for (int k = 0; k < lanes; k++)                            \
        kept = total[k];                                       \
    (void)sums;                                                \
    return (double)TURNS * CHAINS * lanes

typedef float plain_lanes __attribute__((vector_size(16)));
#define UNFUSED(a, b, c) ((a) * (b) + (c))

static double peak_portable(const tt_sums *sums)
{
    RETURN_PEAK(plain_lanes, UNFUSED);
}

#if defined(__x86_64__)
__attribute__((target("avx2,fma"))) static double peak_avx2(const tt_sums *sums)
{
    RETURN_PEAK(__m256, _mm256_fmadd_ps);
}

__attribute__((target("avx512f"))) static double peak_avx512(const tt_sums *sums)
{
    RETURN_PEAK(__m512, _mm512_fmadd_ps);
}
#elif defined(__aarch64__)
static double peak_neon(const tt_sums *sums)
{
    RETURN_PEAK(float32x4_t, vfmaq_f32);
}
#endif

static workload *const peaks[TT_ISA_COUNT] = {TT_ISA_TABLE(peak)};

/* Every tile is summed star by star. */
static double regular_pairs(const tt_sums *sums)
{
    enum { IN_CACHE = 32 };
    uint32_t all[IN_CACHE];
    for (uint32_t t = 0; t < IN_CACHE; t++)
        all[t] = t;
    for (size_t first = 0; first < TILES; first += IN_CACHE)
        for (size_t p = 0; p < ACTIVE; p++) {
            tt_probe probe = {.x = {(float)p / ACTIVE}, .radius2 = 0.01F, .reach = 0.01F};
            sums->regular(tiles + first, all, IN_CACHE, 0, &probe);
        }
    return (double)STARS * ACTIVE;
}

/* This includes the gathering and the prediction of each neighbour. */
static double neighbour_pairs(const tt_sums *sums)
{
    double x[3], v[3], a[3], jerk[3];
    for (size_t i = 0; i < STARS; i++) {
        tt_source_predict(&sources[i], elapsed[TT_TOP_LEVEL], x, v);
        sums->irregular(sources, lists[i], NEIGHBOURS, elapsed, x, v, a, jerk);
    }
    return (double)STARS * NEIGHBOURS;
}

static double billions_a_second(workload *work, const tt_sums *sums)
{
    double best = 0;
    for (int round = 0; round < ROUNDS; round++) {
        const clock_t start = clock();
        double done = 0;
        while (clock() - start < CLOCKS_PER_SEC / 100)
            done += work(sums);
        best = fmax(best, done * CLOCKS_PER_SEC / (double)(clock() - start));
    }
    return best / 1e9;
}

/* Stars fill a cube. A list is scattered over the whole table, and never holds its own star. */
static void make_stars(void)
{
    for (uint32_t i = 0; i < STARS; i++) {
        double draw[12];
        for (int k = 0; k < 12; k++)
            draw[k] = 2 * drand48() - 1;
        tt_source_set(&sources[i], draw, draw + 3, draw + 6, draw + 9, TT_TOP_LEVEL);
        sources[i].mass = 1.0F / STARS;
        for (int k = 0; k < NEIGHBOURS; k++)
            lists[i][k] = (i + 1 + (uint32_t)(drand48() * (STARS - 1))) % STARS;
    }
    elapsed[TT_TOP_LEVEL] = 1e-3F;
    const tt_force_request request = {
        .sources = sources, .source_count = STARS, .elapsed = elapsed, .heavy_mass = 1};
    for (uint32_t t = 0; t < TILES; t++) {
        uint32_t index[TT_TILE];
        for (uint32_t k = 0; k < TT_TILE; k++)
            index[k] = t * TT_TILE + k;
        tt_sums_for(TT_ISA_PORTABLE)->predict(&request, sources, index, TT_TILE, &tiles[t]);
    }
}

int main(void)
{
    make_stars();
    printf("Billions a second on one core, with %d stars and lists of %d:\n", STARS, NEIGHBOURS);
    printf("%-9s %14s %16s %19s %21s\n", "kernel", "regular pairs", "neighbour pairs",
           "peak multiply-adds", "peak / regular pairs");
    for (tt_isa isa = 0; isa < TT_ISA_COUNT; isa++) {
        if (!tt_isa_runs_here(isa))
            continue;
        const tt_sums *sums = tt_sums_for(isa);
        const double regular = billions_a_second(regular_pairs, sums);
        const double near = billions_a_second(neighbour_pairs, sums);
        const double peak = billions_a_second(peaks[isa], sums);
        printf("%-9s %14.2f %16.2f %19.1f %21.0f\n", tt_isa_name(isa), regular, near, peak,
               peak / regular);
    }
    return EXIT_SUCCESS;
}
