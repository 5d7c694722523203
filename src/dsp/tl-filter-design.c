/* Turns analogue prototypes into digital sections by the bilinear transform. */
#include "tl-filter.h"

#include "tl-prototype.h"

#include <math.h>

typedef enum {
    LOW_PASS,
    HIGH_PASS,
    BAND_PASS,
    BAND_STOP,
} Shape;

/* Frequencies are warped: tan(pi f / rate). */
typedef struct {
    Shape shape;
    double centre; /* a band's geometric mean, or else the cutoff */
    double half_width;
} Target;

/* A section's poles or its zeros, in z. A first-order section's second is 0. */
typedef struct {
    double complex first, second;
} Roots;

static void append(TlFilter *filter, TlBiquad section)
{
    g_assert(filter->n_sections < TL_MAX_SECTIONS);
    filter->sections[filter->n_sections++] = section;
}

static double warp(double frequency_hz, double rate_hz)
{
    g_assert(frequency_hz > 0 && frequency_hz < rate_hz / 2);
    return tan(G_PI * frequency_hz / rate_hz);
}

static Target edge(Shape shape, double cutoff_hz, double rate_hz)
{
    return (Target){shape, warp(cutoff_hz, rate_hz), 0};
}

static Target band(Shape shape, double low_hz, double high_hz, double rate_hz)
{
    g_assert(low_hz < high_hz);
    double low = warp(low_hz, rate_hz), high = warp(high_hz, rate_hz);
    return (Target){shape, sqrt(low * high), (high - low) / 2};
}

static double complex bilinear(double complex s)
{
    return (1 + s) / (1 - s);
}

/* Where a root of the prototype goes. In a band it splits in two, the lower frequency first. */
static Roots map_root(Target target, double complex root)
{
    if (target.shape == HIGH_PASS || target.shape == BAND_STOP)
        root = 1 / root;
    if (target.shape == LOW_PASS || target.shape == HIGH_PASS)
        return (Roots){bilinear(target.centre * root), 0};
    double complex middle = target.half_width * root;
    double complex offset = csqrt(middle * middle - target.centre * target.centre);
    if (cabs(middle - offset) > cabs(middle + offset))
        offset = -offset;
    return (Roots){bilinear(middle - offset), bilinear(middle + offset)};
}

static Roots map_infinity(Target target)
{
    double complex centre = bilinear(I * target.centre);
    const Roots images[] = {
        [LOW_PASS] = {-1, 0},
        [HIGH_PASS] = {1, 0},
        [BAND_PASS] = {1, -1},
        [BAND_STOP] = {centre, conj(centre)},
    };
    return images[target.shape];
}

static Roots with_conjugate(double complex root)
{
    return (Roots){root, conj(root)};
}

/* The section has this gain where the prototype's 0 rad/s has gone. */
static void add_section(TlFilter *filter, Target target, Roots zeros, Roots poles, double gain)
{
    double complex z = target.shape == BAND_PASS   ? bilinear(I * target.centre)
                       : target.shape == HIGH_PASS ? -1
                                                   : 1;
    double b0 = gain * cabs((z - poles.first) * (z - poles.second) /
                            ((z - zeros.first) * (z - zeros.second)));
    append(filter, (TlBiquad){
                       .b0 = b0,
                       .b1 = -b0 * creal(zeros.first + zeros.second),
                       .b2 = b0 * creal(zeros.first * zeros.second),
                       .a1 = -creal(poles.first + poles.second),
                       .a2 = creal(poles.first * poles.second),
                   });
}

static void add_pair(TlFilter *filter, Target target, double zero, double complex pole, double gain)
{
    bool splits = target.shape == BAND_PASS || target.shape == BAND_STOP;
    Roots poles = map_root(target, pole);
    Roots zeros = isinf(zero) ? map_infinity(target) : map_root(target, I * zero);
    bool shared = splits && isinf(zero);
    add_section(filter, target, shared ? zeros : with_conjugate(zeros.first),
                with_conjugate(poles.first), gain);
    if (splits)
        add_section(filter, target, shared ? zeros : with_conjugate(zeros.second),
                    with_conjugate(poles.second), 1);
}

static void add_prototype(TlFilter *filter, TlPrototype prototype, Target target)
{
    if (prototype.real_pole != 0)
        add_section(filter, target, map_infinity(target), map_root(target, prototype.real_pole), 1);
    for (size_t i = 0; i < prototype.n_pairs; i++)
        add_pair(filter, target, prototype.zeros[i], prototype.poles[i],
                 i == 0 ? prototype.gain : 1);
}

void tl_filter_add_notch(TlFilter *filter, double centre_hz, double quality, double rate_hz)
{
    Target target = {BAND_STOP, warp(centre_hz, rate_hz), 0};
    /* The band-stop of order 1 whose -3 dB points are centre_hz / quality apart. */
    target.half_width = warp(centre_hz / quality, rate_hz) * (1 + pow(target.centre, 2)) / 2;
    add_prototype(filter, tl_prototype_butterworth(1), target);
}

void tl_filter_add_high_pass(TlFilter *filter, int32_t order, double cutoff_hz, double rate_hz)
{
    add_prototype(filter, tl_prototype_butterworth(order), edge(HIGH_PASS, cutoff_hz, rate_hz));
}

void tl_filter_add_low_pass(TlFilter *filter, int32_t order, double cutoff_hz, double rate_hz)
{
    add_prototype(filter, tl_prototype_butterworth(order), edge(LOW_PASS, cutoff_hz, rate_hz));
}

void tl_filter_add_band_pass(TlFilter *filter, int32_t order, double low_hz, double high_hz,
                             double rate_hz)
{
    add_prototype(filter, tl_prototype_butterworth(order),
                  band(BAND_PASS, low_hz, high_hz, rate_hz));
}

void tl_filter_add_elliptic_high_pass(TlFilter *filter, int32_t order, double ripple_db,
                                      double stop_db, double cutoff_hz, double rate_hz)
{
    add_prototype(filter, tl_prototype_elliptic(order, ripple_db, stop_db),
                  edge(HIGH_PASS, cutoff_hz, rate_hz));
}

void tl_filter_add_elliptic_band_stop(TlFilter *filter, int32_t order, double ripple_db,
                                      double stop_db, double low_hz, double high_hz, double rate_hz)
{
    add_prototype(filter, tl_prototype_elliptic(order, ripple_db, stop_db),
                  band(BAND_STOP, low_hz, high_hz, rate_hz));
}
