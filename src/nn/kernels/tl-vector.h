/* The vector type of the instruction set being compiled, and what C's operators lack for it. */
#pragma once

#include "tl-cpu.h"

#include <string.h>
#ifdef __SSE2__
#include <immintrin.h>
#endif

#define LANES TL_VECTOR_LANES

/* Arrays of vectors stay in registers only if every loop over them is inlined and unrolled. */
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")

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
#if LANES == 8 && defined(__AVX2__)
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

INLINE float vector_sum(Vector value)
{
    float parts[4] = {0};
    UNROLLED
    for (int i = 0; i < LANES; i++)
        parts[i % 4] += value[i];
    return (parts[0] + parts[2]) + (parts[1] + parts[3]);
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
#if LANES == 8 && defined(__AVX2__)
    return (Integers)_mm256_cvtepu8_epi32(_mm_loadu_si64(from));
#else
    Bytes bytes;
    memcpy(&bytes, from, sizeof bytes);
    return __builtin_convertvector(bytes, Integers);
#endif
}
