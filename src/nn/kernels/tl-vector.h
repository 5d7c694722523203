/* The vector type of the instruction set being compiled, and what C's operators lack for it. */
#pragma once

#include "tl-cpu.h"

#include <string.h>
#ifdef __SSE2__
#include <immintrin.h>
#endif

#define LANES TL_VECTOR_LANES

/* Arrays of vectors stay in registers only if every loop over them is inlined and unrolled. Those
 * copies would take minutes to compile with a sanitizer, or with vectors wider than a register. */
#if defined(__SANITIZE_ADDRESS__) || (LANES == 16 && !defined(__AVX512F__))
#define INLINE static inline
#define UNROLLED
#else
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 64")
#endif

/* Hides where a pointer came from. Otherwise GCC gives each address in a loop a register of its
 * own, and runs out. */
#define OPAQUE(pointer) __asm__("" : "+r"(pointer))

typedef float Vector __attribute__((vector_size(4 * LANES)));
/* Also what a comparison gives: -1 where it holds, otherwise 0. */
typedef int32_t Integers __attribute__((vector_size(4 * LANES)));
typedef uint8_t Bytes __attribute__((vector_size(LANES)));
typedef float Unaligned __attribute__((vector_size(4 * LANES), aligned(4)));

INLINE Vector vector_load(const float *from)
{
    return *(const Unaligned *)from;
}

INLINE void vector_store(float *to, Vector value)
{
    *(Unaligned *)to = value;
}

INLINE Vector vector_where(Integers mask, Vector value)
{
    return (Vector)(mask & (Integers)value);
}

/* Gives `b` if either is NaN. */
INLINE Vector vector_max(Vector a, Vector b)
{
#if LANES == 16 && defined(__AVX512F__)
    return _mm512_max_ps(a, b);
#elif LANES == 8 && defined(__AVX2__)
    return _mm256_max_ps(a, b);
#elif LANES == 4 && defined(__SSE2__)
    return _mm_max_ps(a, b);
#else
    Vector larger = b;
    for (int i = 0; i < LANES; i++)
        larger[i] = a[i] > b[i] ? a[i] : b[i];
    return larger;
#endif
}

INLINE Vector vector_relu(Vector value)
{
    return vector_max((Vector){0}, value);
}

INLINE void vector_add_to(float *sum, Vector term)
{
    vector_store(sum, vector_load(sum) + term);
}

/* A vector as the narrower ones that some instructions need. */
typedef float Quad __attribute__((vector_size(16)));
typedef union {
    Vector whole;
    Quad quads[LANES / 4];
#if defined(__AVX2__) && LANES >= 8
    __m256 octets[LANES / 8];
#endif
} Parts;

INLINE float vector_sum(Vector value)
{
    const Parts parts = {value};
    Quad sum = parts.quads[0];
    UNROLLED
    for (int i = 1; i < LANES / 4; i++)
        sum += parts.quads[i];
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

INLINE float vector_greatest(Vector value)
{
#if LANES == 16 && defined(__AVX512F__)
    return _mm512_reduce_max_ps(value);
#else
    float greatest = value[0];
    UNROLLED
    for (int i = 1; i < LANES; i++)
        greatest = MAX(value[i], greatest);
    return greatest;
#endif
}

/* Bit i is lane i of a comparison. */
INLINE uint32_t lane_bits(Integers mask)
{
    const Parts parts = {(Vector)mask};
    uint32_t bits = 0;
#if LANES == 16 && defined(__AVX512F__)
    bits = _mm512_movepi32_mask((__m512i)parts.whole);
#elif defined(__AVX2__) && LANES >= 8
    UNROLLED
    for (int i = 0; i < LANES / 8; i++)
        bits |= (uint32_t)_mm256_movemask_ps(parts.octets[i]) << 8 * i;
#elif defined(__SSE2__)
    UNROLLED
    for (int i = 0; i < LANES / 4; i++)
        bits |= (uint32_t)_mm_movemask_ps(parts.quads[i]) << 4 * i;
#else
    for (int i = 0; i < LANES; i++)
        bits |= (uint32_t)(parts.whole[i] != 0) << i;
#endif
    return bits;
}

/* Every lane must be within 0..127. */
INLINE void bytes_store(uint8_t *to, Integers value)
{
#if LANES == 8 && defined(__AVX2__)
    const __m128i words = _mm_packs_epi32(_mm256_castsi256_si128((__m256i)value),
                                          _mm256_extracti128_si256((__m256i)value, 1));
    _mm_storeu_si64(to, _mm_packs_epi16(words, words));
#else
    const Bytes bytes = __builtin_convertvector(value, Bytes);
    memcpy(to, &bytes, sizeof bytes);
#endif
}

INLINE Integers bytes_load(const uint8_t *from)
{
#if LANES == 16 && defined(__AVX512F__)
    return (Integers)_mm512_cvtepu8_epi32(_mm_loadu_si128((const void *)from));
#elif LANES == 8 && defined(__AVX2__)
    return (Integers)_mm256_cvtepu8_epi32(_mm_loadu_si64(from));
#else
    Bytes bytes;
    memcpy(&bytes, from, sizeof bytes);
    return __builtin_convertvector(bytes, Integers);
#endif
}

INLINE Vector vector_of(float value)
{
    return value - (Vector){0};
}

INLINE Vector vector_choose(Integers mask, Vector if_set, Vector otherwise)
{
    return (Vector)((mask & (Integers)if_set) | (~mask & (Integers)otherwise));
}

/* In these three, `count` may be above LANES. Lanes from `count` on are zero, or left alone. */
INLINE Integers first_lanes(size_t count)
{
    static const int32_t numbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    Integers lanes;
    memcpy(&lanes, numbers, sizeof lanes);
    return lanes < (int32_t)MIN(count, LANES);
}

INLINE Vector vector_load_first(const float *from, size_t count)
{
    if (count >= LANES)
        return vector_load(from);
#if LANES == 16 && defined(__AVX512F__)
    return _mm512_maskz_loadu_ps((__mmask16)((1U << count) - 1), from);
#elif LANES == 8 && defined(__AVX2__)
    return _mm256_maskload_ps(from, (__m256i)first_lanes(count));
#else
    Vector value = {0};
    memcpy(&value, from, count * sizeof(float));
    return value;
#endif
}

INLINE void vector_store_first(float *to, Vector value, size_t count)
{
    if (count >= LANES) {
        vector_store(to, value);
        return;
    }
#if LANES == 16 && defined(__AVX512F__)
    _mm512_mask_storeu_ps(to, (__mmask16)((1U << count) - 1), value);
#elif LANES == 8 && defined(__AVX2__)
    _mm256_maskstore_ps(to, (__m256i)first_lanes(count), value);
#else
    memcpy(to, &value, count * sizeof(float));
#endif
}

/* The first and the second halves of two vectors, with their lanes in turn. */
#define ZIP_4(first) first, (first) + LANES, (first) + 1, (first) + 1 + LANES
#if LANES == 4
#define ZIP(first) ZIP_4(first)
#elif LANES == 8
#define ZIP(first) ZIP_4(first), ZIP_4((first) + 2)
#else
#define ZIP(first) ZIP_4(first), ZIP_4((first) + 2), ZIP_4((first) + 4), ZIP_4((first) + 6)
#endif

/* Zipping row i with row i + LANES / 2 turns the bits of an element's index round by one. */
INLINE void vectors_transpose(Vector rows[LANES])
{
    UNROLLED
    for (int turn = 1; turn < LANES; turn *= 2) {
        Vector zipped[LANES];
        UNROLLED
        for (size_t i = 0; i < LANES / 2; i++) {
            zipped[2 * i] = __builtin_shufflevector(rows[i], rows[i + LANES / 2], ZIP(0));
            zipped[2 * i + 1] =
                __builtin_shufflevector(rows[i], rows[i + LANES / 2], ZIP(LANES / 2));
        }
        UNROLLED
        for (int i = 0; i < LANES; i++)
            rows[i] = zipped[i];
    }
}
