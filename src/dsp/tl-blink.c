/* An ocular component must pass on both counts. Its course is slow and comes in bursts. Its map
 * is strongest by the eyes and fades behind them: with one sign across the forehead for a blink,
 * and opposite signs left and right for a glance. */
#include "tl-blink.h"

#include "tl-filter.h"

#include <math.h>

#define SLOW_HZ 5.0
#define BROAD_HZ 30.0 /* mains and most muscle lie above, and are left out of the course */
#define LEAST_SLOW_SHARE 0.5
#define BLINK_KURTOSIS 2.0 /* in excess of a Gaussian's */
#define MOVEMENT_KURTOSIS 1.0
#define FOREHEAD_Y 0.7 /* the Fp and AF rows */
#define FRONT_Y 0.45   /* and the F row */
#define BACK_Y 0.1     /* from the C row on */
#define SIDE_X 0.2
#define MOST_BEHIND 0.4 /* of the peak; an average reference alone puts about 0.25 there */
#define LEAST_BALANCE 0.35
#define EOG_CORRELATION 0.5

typedef struct {
    double slow_share;
    double kurtosis;
} Course;

static double mean_power(const double *values, size_t count, bool fourth)
{
    double sum = 0;
    for (size_t t = 0; t < count; t++) {
        const double square = values[t] * values[t];
        sum += fourth ? square * square : square;
    }
    return sum / (double)count;
}

static void low_pass(double *values, size_t count, double cutoff_hz, double rate_hz)
{
    TlFilter filter = {0};
    if (cutoff_hz >= 0.45 * rate_hz)
        return;
    tl_filter_add_low_pass(&filter, 4, cutoff_hz, rate_hz);
    tl_filter_run(&filter, values, 1, count);
}

static Course describe_course(const double *source, size_t count, double rate_hz)
{
    g_autofree double *values = g_memdup2(source, count * sizeof(double));
    low_pass(values, count, BROAD_HZ, rate_hz);
    const double power = mean_power(values, count, false);
    const double kurtosis = mean_power(values, count, true) / (power * power) - 3;
    low_pass(values, count, SLOW_HZ, rate_hz);
    return (Course){mean_power(values, count, false) / power, kurtosis};
}

/* The weights of greatest size in each region, with their signs. NaN where it has no electrode. */
typedef struct {
    double scalp;
    double forehead, forehead_left, forehead_right;
    double front_left, front_right;
    double behind; /* the root mean square, or 0 */
    double eog;
    double eog_correlation;
} Map;

static void keep_larger(double *kept, double weight, bool applies)
{
    if (applies && (isnan(*kept) || fabs(weight) > fabs(*kept)))
        *kept = weight;
}

static Map describe_map(const TlIca *ica, const TlSite *sites, size_t component)
{
    Map map = {NAN, NAN, NAN, NAN, NAN, NAN, 0, NAN, 0};
    size_t n_behind = 0;
    for (size_t c = 0; c < ica->n_channels; c++) {
        const double *weights = ica->mixing + c * ica->n_components;
        const double weight = weights[component], x = sites[c].x, y = sites[c].y;
        /* The sources are white, so a channel's variance is the sum of its squared weights. */
        const double variance =
            mean_power(weights, ica->n_components, false) * (double)ica->n_components;
        if (variance == 0)
            continue;
        if (sites[c].is_eog) {
            keep_larger(&map.eog, weight, true);
            map.eog_correlation = fmax(map.eog_correlation, fabs(weight) / sqrt(variance));
            continue;
        }
        keep_larger(&map.scalp, weight, true);
        if (!sites[c].placed)
            continue;
        keep_larger(&map.forehead, weight, y >= FOREHEAD_Y);
        keep_larger(&map.forehead_left, weight, y >= FOREHEAD_Y && x <= -SIDE_X);
        keep_larger(&map.forehead_right, weight, y >= FOREHEAD_Y && x >= SIDE_X);
        keep_larger(&map.front_left, weight, y >= FRONT_Y && x <= -SIDE_X);
        keep_larger(&map.front_right, weight, y >= FRONT_Y && x >= SIDE_X);
        if (y <= BACK_Y) {
            map.behind += weight * weight;
            n_behind++;
        }
    }
    map.behind = sqrt(map.behind / (double)MAX(n_behind, 1));
    return map;
}

/* The smaller over the larger: 1 if equal, -1 if opposite, near 0 for one loose electrode. */
static double balance(double left, double right)
{
    return fabs(left) < fabs(right) ? left / right : right / left;
}

/* Comparisons with NaN are false, so a rule that lacks its electrodes does not apply. */
static TlOcular judge_map(const Map *map)
{
    const double peak = fabs(map->scalp);
    const bool fades = map->behind <= MOST_BEHIND * peak;
    const bool lopsided = balance(map->forehead_left, map->forehead_right) < LEAST_BALANCE;
    if (fades && fabs(map->forehead) >= peak && !lopsided)
        return TL_OCULAR_BLINK;
    if (fades && balance(map->front_left, map->front_right) <= -LEAST_BALANCE &&
        fmax(fabs(map->front_left), fabs(map->front_right)) >= peak)
        return TL_OCULAR_MOVEMENT;
    if (map->eog_correlation >= EOG_CORRELATION && fabs(map->eog) >= peak &&
        map->behind <= MOST_BEHIND * fabs(map->eog))
        return TL_OCULAR_MOVEMENT;
    return TL_OCULAR_NONE;
}

void tl_blink_find(const TlIca *ica, const TlSite *sites, const double *sources, size_t n_samples,
                   double rate_hz, TlOcular *verdicts)
{
    bool blinked = false;
    for (size_t k = 0; k < ica->n_components; k++) {
        const Map map = describe_map(ica, sites, k);
        verdicts[k] = judge_map(&map);
        if (verdicts[k] == TL_OCULAR_NONE)
            continue;
        const Course course = describe_course(sources + k * n_samples, n_samples, rate_hz);
        const double least = verdicts[k] == TL_OCULAR_BLINK ? BLINK_KURTOSIS : MOVEMENT_KURTOSIS;
        if (!(course.slow_share >= LEAST_SLOW_SHARE && course.kurtosis >= least))
            verdicts[k] = TL_OCULAR_NONE;
        /* Looking up or down gives much the same map, but blinks are the stronger. */
        if (verdicts[k] == TL_OCULAR_BLINK && blinked)
            verdicts[k] = TL_OCULAR_MOVEMENT;
        blinked |= verdicts[k] == TL_OCULAR_BLINK;
    }
}
