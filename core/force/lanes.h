/* Vectors of floats, for *_kernel.c files: the few operations that C's operators do not give.
 * This is the only place where the instruction sets differ. */
#ifndef TT_FORCE_LANES_H
#define TT_FORCE_LANES_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

#if defined(TT_ISA_IS_avx512)
#include <immintrin.h>
enum { LANES = 16 };
#elif defined(TT_ISA_IS_avx2)
#include <immintrin.h>
enum { LANES = 8 };
#elif defined(TT_ISA_IS_neon)
#include <arm_neon.h>
enum { LANES = 4 };
#else
enum { LANES = 4 };
#endif

#define HOT static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")
#define AXES UNROLLED for (int c = 0; c < 3; c++)

/* A row is sixteen floats in one cache line. */
enum { ROW = 16 };

typedef float floats __attribute__((vector_size(LANES * sizeof(float)), may_alias));
typedef int32_t ints __attribute__((vector_size(LANES * sizeof(float)), may_alias));

typedef int32_t loose_ints __attribute__((vector_size(sizeof(ints)), aligned(4), may_alias));

#define LANES_AT(array, first) (*(floats *)((array) + (first)))
#define INTS_AT(array, first) (*(loose_ints *)((array) + (first)))

HOT floats splat(float x)
{
    return x - (floats){0};
}

HOT ints lane_numbers(void)
{
    ints numbers;
    UNROLLED
    for (int k = 0; k < LANES; k++)
        numbers[k] = k;
    return numbers;
}

#if defined(TT_ISA_IS_avx512)

typedef __mmask16 truths;

HOT truths below(floats a, floats b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}

HOT truths not_below(floats a, floats b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_NLT_UQ);
}

HOT truths differ(ints a, ints b)
{
    return _mm512_cmpneq_epi32_mask((__m512i)a, (__m512i)b);
}

HOT unsigned truth_bits(truths t)
{
    return t;
}

HOT floats only_where(truths t, floats x)
{
    return _mm512_maskz_mov_ps(t, x);
}

HOT floats lesser(floats a, floats b)
{
    return _mm512_min_ps(a, b);
}

HOT floats greater(floats a, floats b)
{
    return _mm512_max_ps(a, b);
}

HOT floats rough_inverse_root(floats x)
{
    return _mm512_rsqrt14_ps(x);
}

/* From a table of 64, by the lowest six bits. */
HOT floats look_up(const float *table, ints index)
{
    const __m512i at = (__m512i)index;
    const __m512 low =
        _mm512_permutex2var_ps(_mm512_loadu_ps(table), at, _mm512_loadu_ps(table + 16));
    const __m512 high =
        _mm512_permutex2var_ps(_mm512_loadu_ps(table + 32), at, _mm512_loadu_ps(table + 48));
    return _mm512_mask_mov_ps(low, _mm512_test_epi32_mask(at, _mm512_set1_epi32(32)), high);
}

/* Within each run of four lanes. */
HOT void transpose_quads(floats q[4])
{
    const __m512 a = _mm512_unpacklo_ps(q[0], q[1]), b = _mm512_unpackhi_ps(q[0], q[1]);
    const __m512 c = _mm512_unpacklo_ps(q[2], q[3]), d = _mm512_unpackhi_ps(q[2], q[3]);
    q[0] = _mm512_shuffle_ps(a, c, 0x44);
    q[1] = _mm512_shuffle_ps(a, c, 0xee);
    q[2] = _mm512_shuffle_ps(b, d, 0x44);
    q[3] = _mm512_shuffle_ps(b, d, 0xee);
}

/* quads[4 q + k] holds the q-th quarters of the rows index[k], index[k + 4], and so on. */
HOT void load_quads(const float *rows, const uint32_t *index, floats quads[ROW])
{
    UNROLLED
    for (int k = 0; k < 4; k++) {
        __m512 row[4];
        UNROLLED
        for (int n = 0; n < 4; n++)
            row[n] = _mm512_loadu_ps(rows + (size_t)index[k + 4 * n] * ROW);
        const __m512 a = _mm512_shuffle_f32x4(row[0], row[1], 0x44);
        const __m512 b = _mm512_shuffle_f32x4(row[0], row[1], 0xee);
        const __m512 c = _mm512_shuffle_f32x4(row[2], row[3], 0x44);
        const __m512 d = _mm512_shuffle_f32x4(row[2], row[3], 0xee);
        quads[k] = _mm512_shuffle_f32x4(a, c, 0x88);
        quads[k + 4] = _mm512_shuffle_f32x4(a, c, 0xdd);
        quads[k + 8] = _mm512_shuffle_f32x4(b, d, 0x88);
        quads[k + 12] = _mm512_shuffle_f32x4(b, d, 0xdd);
    }
}

#else

typedef ints truths;

HOT truths differ(ints a, ints b)
{
    return a != b;
}

HOT floats only_where(truths t, floats x)
{
    return (floats)(t & (ints)x);
}

#if defined(TT_ISA_IS_avx2)

/* From C's comparisons the compiler would make blends, which cost more than masks. */
HOT truths below(floats a, floats b)
{
    return (truths)_mm256_cmp_ps(a, b, _CMP_LT_OQ);
}

HOT truths not_below(floats a, floats b)
{
    return (truths)_mm256_cmp_ps(a, b, _CMP_NLT_UQ);
}

HOT unsigned truth_bits(truths t)
{
    return (unsigned)_mm256_movemask_ps((__m256)t);
}

HOT floats lesser(floats a, floats b)
{
    return _mm256_min_ps(a, b);
}

HOT floats greater(floats a, floats b)
{
    return _mm256_max_ps(a, b);
}

HOT floats rough_inverse_root(floats x)
{
    return _mm256_rsqrt_ps(x);
}

/* A gather stalls some processors, and nearly every index is from 32 to 47. */
HOT floats look_up(const float *table, ints index)
{
    const __m256i at = (__m256i)index;
    if (__builtin_expect(!_mm256_testz_si256((__m256i)(index ^ 32), _mm256_set1_epi32(48)), 0))
        return _mm256_i32gather_ps(table, (__m256i)(index & 63), sizeof(float));
    return _mm256_blendv_ps(_mm256_permutevar8x32_ps(_mm256_loadu_ps(table + 32), at),
                            _mm256_permutevar8x32_ps(_mm256_loadu_ps(table + 40), at),
                            _mm256_castsi256_ps(_mm256_slli_epi32(at, 28)));
}

HOT void transpose_quads(floats q[4])
{
    const __m256 a = _mm256_unpacklo_ps(q[0], q[1]), b = _mm256_unpackhi_ps(q[0], q[1]);
    const __m256 c = _mm256_unpacklo_ps(q[2], q[3]), d = _mm256_unpackhi_ps(q[2], q[3]);
    q[0] = _mm256_shuffle_ps(a, c, 0x44);
    q[1] = _mm256_shuffle_ps(a, c, 0xee);
    q[2] = _mm256_shuffle_ps(b, d, 0x44);
    q[3] = _mm256_shuffle_ps(b, d, 0xee);
}

HOT void load_quads(const float *rows, const uint32_t *index, floats quads[ROW])
{
    UNROLLED
    for (size_t k = 0; k < 4; k++) {
        const float *low = rows + (size_t)index[k] * ROW, *high = rows + (size_t)index[k + 4] * ROW;
        UNROLLED
        for (size_t q = 0; q < ROW; q += 4)
            quads[q + k] = _mm256_loadu2_m128(high + q, low + q);
    }
}

#else

HOT truths below(floats a, floats b)
{
    return a < b;
}

HOT truths not_below(floats a, floats b)
{
    return ~(a < b);
}

HOT unsigned truth_bits(truths t)
{
    const ints bit = t & (ints){1, 2, 4, 8};
    return (unsigned)(bit[0] | bit[1] | bit[2] | bit[3]);
}

HOT floats lesser(floats a, floats b)
{
    return (floats)(((a < b) & (ints)a) | (~(a < b) & (ints)b));
}

HOT floats greater(floats a, floats b)
{
    return (floats)(((a > b) & (ints)a) | (~(a > b) & (ints)b));
}

HOT floats rough_inverse_root(floats x)
{
#if defined(TT_ISA_IS_neon)
    const float32x4_t y = vrsqrteq_f32(x);
    return y * vrsqrtsq_f32(x * y, y);
#else
    return 1 / (floats){sqrtf(x[0]), sqrtf(x[1]), sqrtf(x[2]), sqrtf(x[3])};
#endif
}

HOT floats look_up(const float *table, ints index)
{
    const ints at = index & 63;
    return (floats){table[at[0]], table[at[1]], table[at[2]], table[at[3]]};
}

HOT void transpose_quads(floats q[4])
{
    const floats a = q[0], b = q[1], c = q[2], d = q[3];
    UNROLLED
    for (int k = 0; k < 4; k++)
        q[k] = (floats){a[k], b[k], c[k], d[k]};
}

HOT void load_quads(const float *rows, const uint32_t *index, floats quads[ROW])
{
    UNROLLED
    for (size_t k = 0; k < ROW; k++)
        __builtin_memcpy(&quads[k], rows + (size_t)index[k % 4] * ROW + k / 4 * 4, sizeof(floats));
}

#endif
#endif

HOT floats root_lanes(floats x)
{
#if defined(TT_ISA_IS_avx512)
    return _mm512_sqrt_ps(x);
#elif defined(TT_ISA_IS_avx2)
    return _mm256_sqrt_ps(x);
#else
    return (floats){sqrtf(x[0]), sqrtf(x[1]), sqrtf(x[2]), sqrtf(x[3])};
#endif
}

HOT ints gather(const uint32_t *table, ints index)
{
#if defined(TT_ISA_IS_avx512)
    return (ints)_mm512_i32gather_epi32((__m512i)index, table, sizeof *table);
#else
    ints values;
    UNROLLED
    for (int k = 0; k < LANES; k++)
        values[k] = (int32_t)table[index[k]];
    return values;
#endif
}

/* Writes the lanes whose bits are set, and returns how many. There must be room for all lanes. */
HOT size_t append_where(uint32_t *to, ints values, unsigned bits)
{
    size_t count = 0;
#if defined(TT_ISA_IS_avx512)
    INTS_AT(to, 0) = (ints)_mm512_maskz_compress_epi32((__mmask16)bits, (__m512i)values);
    count = (size_t)__builtin_popcount(bits);
#elif defined(TT_ISA_IS_avx2)
    /* For each four bits, the places of those that are set, in two bits each. */
    static const int places[16] = {0, 0, 1, 4, 2, 8, 9, 36, 3, 12, 13, 52, 14, 56, 57, 228};
    UNROLLED
    for (int half = 0; half < 2; half++, bits >>= 4) {
        const __m128i from =
            _mm_srlv_epi32(_mm_set1_epi32(places[bits & 15]), _mm_setr_epi32(0, 2, 4, 6));
        _mm_storeu_ps((float *)(to + count), _mm_permutevar_ps(((__m128 *)&values)[half], from));
        count += (size_t)__builtin_popcount(bits & 15);
    }
#else
    UNROLLED
    for (int k = 0; k < LANES; k++) {
        to[count] = (uint32_t)values[k];
        count += bits >> k & 1;
    }
#endif
    return count;
}

/* column[c] holds element c of LANES chosen rows. */
HOT void load_columns(const float *rows, const uint32_t *index, floats column[ROW])
{
    load_quads(rows, index, column);
    UNROLLED
    for (size_t q = 0; q < ROW; q += 4)
        transpose_quads(column + q);
}

/* The sums of four vectors' lanes. */
typedef float four_floats __attribute__((vector_size(4 * sizeof(float)), may_alias));
HOT four_floats sum_lanes(floats a, floats b, floats c, floats d)
{
    floats q[4] = {a, b, c, d};
    transpose_quads(q);
    const floats all = (q[0] + q[1]) + (q[2] + q[3]);
    const four_floats *quad = (const four_floats *)&all;
    four_floats sum = quad[0];
    UNROLLED
    for (int k = 1; k < LANES / 4; k++)
        sum += quad[k];
    return sum;
}

/* As many doubles as fill a vector. */
enum { DOUBLE_LANES = LANES / 2 };
typedef double doubles __attribute__((vector_size(LANES * sizeof(float)), may_alias));
#define DOUBLES_AT(array, first) (*(const doubles *)((array) + (first)))
typedef int64_t long_ints __attribute__((vector_size(LANES * sizeof(float))));

HOT double sum_doubles(doubles x)
{
#if defined(TT_ISA_IS_avx512)
    return _mm512_reduce_add_pd(x);
#else
    double sum = x[0];
    UNROLLED
    for (int k = 1; k < DOUBLE_LANES; k++)
        sum += x[k];
    return sum;
#endif
}

HOT doubles dot_doubles(const doubles a[3], const doubles b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

HOT void cross_doubles(const doubles a[3], const doubles b[3], doubles out[3])
{
    AXES out[c] = a[(c + 1) % 3] * b[(c + 2) % 3] - a[(c + 2) % 3] * b[(c + 1) % 3];
}

HOT doubles widen_half(floats x, size_t half)
{
    typedef float half_floats __attribute__((vector_size(sizeof(floats) / 2), may_alias));
    return __builtin_convertvector(((const half_floats *)&x)[half], doubles);
}

#if defined(TT_ISA_IS_avx512) || defined(TT_ISA_IS_avx2)

HOT doubles rough_double_root(doubles x)
{
#if defined(TT_ISA_IS_avx512)
    return _mm512_rsqrt14_pd(x);
#else
    return _mm256_cvtps_pd(_mm_rsqrt_ps(_mm256_cvtpd_ps(x)));
#endif
}

/* To full precision, for x within the range of a float. The series of (1 - e)^(-1/2) takes 11 good
 * bits to 52. */
HOT doubles inverse_root(doubles x)
{
    const doubles y = rough_double_root(x), e = 1 - x * y * y;
    return y + y * e * (0.5 + e * (0.375 + e * (0.3125 + e * 0.2734375)));
}

/* To 10 digits. */
HOT doubles close_inverse_root(doubles x)
{
    const doubles y = rough_double_root(x), e = 1 - x * y * y;
    return y + y * e * (0.5 + e * 0.375);
}

/* To 12 digits, by the series of (1 - e)^(-3/2). */
HOT doubles inverse_root_cubed(doubles x)
{
    const doubles y = rough_double_root(x), y2 = y * y, e = 1 - x * y2;
    return y * y2 * (1 + e * (1.5 + e * (1.875 + e * 2.1875)));
}

#else

HOT doubles inverse_root(doubles x)
{
    return 1 / (doubles){sqrt(x[0]), sqrt(x[1])};
}

HOT doubles close_inverse_root(doubles x)
{
    return inverse_root(x);
}

HOT doubles inverse_root_cubed(doubles x)
{
    return 1 / (x * (doubles){sqrt(x[0]), sqrt(x[1])});
}

#endif

HOT float greatest_lane(floats x)
{
#if defined(TT_ISA_IS_avx512)
    return _mm512_reduce_max_ps(x);
#else
    float most = x[0];
    for (int k = 1; k < LANES; k++)
        most = x[k] > most ? x[k] : most;
    return most;
#endif
}

/* A three-vector and a zero. These never cross a call, so how one would be passed is no matter. */
#pragma GCC diagnostic ignored "-Wpsabi"
typedef double vector __attribute__((vector_size(4 * sizeof(double)), aligned(8), may_alias));
#define VECTOR(array) (*(vector *)(array))
#define VECTOR_OF(array) (*(const vector *)(array))

HOT double dot(vector a, vector b)
{
    const vector product = a * b;
    return (product[0] + product[2]) + (product[1] + product[3]);
}

#endif
