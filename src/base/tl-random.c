/* The SplitMix64 generator and the distributions drawn from it. */
#include "tl-random.h"

#include <math.h>

uint64_t tl_random_next(TlRandom *random)
{
    random->state += UINT64_C(0x9e3779b97f4a7c15);
    uint64_t bits = random->state;
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}

TlRandom tl_random_stream(uint64_t seed, uint64_t stream)
{
    TlRandom mixer = {seed};
    mixer.state = tl_random_next(&mixer) ^ stream;
    return (TlRandom){tl_random_next(&mixer)};
}

double tl_random_uniform(TlRandom *random)
{
    return (double)(tl_random_next(random) >> 11) * 0x1p-53;
}

double tl_random_normal(TlRandom *random)
{
    const double radius = sqrt(-2 * log(1 - tl_random_uniform(random)));
    return radius * cos(2 * G_PI * tl_random_uniform(random));
}

size_t tl_random_below(TlRandom *random, size_t bound)
{
    return (size_t)(tl_random_uniform(random) * (double)bound);
}

void tl_random_shuffle(TlRandom *random, size_t *items, size_t count)
{
    for (size_t left = count; left > 1; left--) {
        const size_t pick = tl_random_below(random, left);
        const size_t last = items[left - 1];
        items[left - 1] = items[pick];
        items[pick] = last;
    }
}
