/* Analogue low-pass filters with their edge at 1 rad/s, from which the digital ones are made. */
#pragma once

#include "tl-filter.h"

#include <complex.h>

typedef struct {
    double gain; /* at 0 rad/s */
    size_t n_pairs;
    double complex poles[TL_MAX_SECTIONS]; /* one of each conjugate pair */
    double zeros[TL_MAX_SECTIONS];         /* each pair's, in rad/s; may be infinite */
    double real_pole;                      /* 0 if the order is even; its zero is at infinity */
} TlPrototype;

TlPrototype tl_prototype_butterworth(int32_t order);
TlPrototype tl_prototype_elliptic(int32_t order, double ripple_db, double stop_db);
