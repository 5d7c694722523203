/* Seeded random numbers. Streams are cheap, so parallel work takes one for each item and gives
 * the same result on any number of threads. */
#pragma once

#include "tl-base.h"

typedef struct {
    uint64_t state;
} TlRandom;

TlRandom tl_random_stream(uint64_t seed, uint64_t stream);
uint64_t tl_random_next(TlRandom *random);
/* In [0, 1). */
double tl_random_uniform(TlRandom *random);
double tl_random_normal(TlRandom *random);
/* In [0, bound). */
size_t tl_random_below(TlRandom *random, size_t bound);
void tl_random_shuffle(TlRandom *random, size_t *items, size_t count);
