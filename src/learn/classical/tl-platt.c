/* Logistic regression by Newton's method, on targets drawn in from 0 and 1 as Platt (1999) does. */
#include "tl-platt.h"

#include <math.h>

#define MAX_STEPS 100
#define MAX_HALVINGS 30

typedef struct {
    double value;
    double target;
    double weight;
} Point;

static double loss_of(const Point *points, size_t count, TlPlatt platt)
{
    double loss = 0;
    for (const Point *p = points; p < points + count; p++) {
        const double odds = platt.slope * p->value + platt.intercept;
        loss += p->weight * (MAX(odds, 0) + log1p(exp(-fabs(odds))) - p->target * odds);
    }
    return loss;
}

static TlPlatt newton_step(const Point *points, size_t count, TlPlatt platt)
{
    TlPlatt gradient = {0};
    /* The ridge keeps the Hessian invertible when all values are equal. */
    double ss = 1e-9, si = 0, ii = 1e-9;
    for (const Point *p = points; p < points + count; p++) {
        const double chance = 1 / (1 + exp(-platt.slope * p->value - platt.intercept));
        const double curvature = p->weight * chance * (1 - chance);
        gradient.slope += p->weight * (chance - p->target) * p->value;
        gradient.intercept += p->weight * (chance - p->target);
        ss += curvature * p->value * p->value;
        si += curvature * p->value;
        ii += curvature;
    }
    const double determinant = ss * ii - si * si;
    return (TlPlatt){(si * gradient.intercept - ii * gradient.slope) / determinant,
                     (si * gradient.slope - ss * gradient.intercept) / determinant};
}

/* False once no part of Newton's step lowers the loss. */
static bool descend(const Point *points, size_t count, TlPlatt *platt)
{
    const double before = loss_of(points, count, *platt);
    const TlPlatt step = newton_step(points, count, *platt);
    for (int32_t halvings = 0; halvings < MAX_HALVINGS; halvings++) {
        const TlPlatt tried = {platt->slope + ldexp(step.slope, -halvings),
                               platt->intercept + ldexp(step.intercept, -halvings)};
        if (loss_of(points, count, tried) < before) {
            *platt = tried;
            return true;
        }
    }
    return false;
}

TlPlatt tl_platt_fit(const double *values, const TlCase *cases, size_t count, size_t label)
{
    double sides[2] = {0};
    for (size_t i = 0; i < count; i++)
        sides[cases[i].label == label] += !isnan(values[i]);
    if (MIN(sides[0], sides[1]) < 2)
        return (TlPlatt){1, 0};
    const double targets[] = {1 / (sides[0] + 2), (sides[1] + 1) / (sides[1] + 2)};
    g_autofree Point *points = g_new(Point, count);
    size_t n_points = 0;
    for (size_t i = 0; i < count; i++)
        if (!isnan(values[i]))
            points[n_points++] =
                (Point){values[i], targets[cases[i].label == label], cases[i].weight};
    TlPlatt platt = {0};
    for (size_t step = 0; step < MAX_STEPS; step++)
        if (!descend(points, n_points, &platt))
            break;
    return platt;
}
