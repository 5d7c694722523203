/* Places the poles and zeros of Butterworth and elliptic prototypes. */
#include "tl-prototype.h"

#include <math.h>

/* Each step of Landen's transformation, or of the mean, about doubles the correct digits. */
#define N_STEPS 12
#define N_THETA_TERMS 40

TlPrototype tl_prototype_butterworth(int32_t order)
{
    g_assert(order > 0 && order / 2 <= TL_MAX_SECTIONS);
    TlPrototype prototype = {.gain = 1, .n_pairs = (size_t)order / 2, .real_pole = -(order % 2)};
    for (size_t i = 0; i < prototype.n_pairs; i++) {
        prototype.poles[i] = I * cexp(I * G_PI * (double)(2 * i + 1) / (2 * order));
        prototype.zeros[i] = INFINITY;
    }
    return prototype;
}

/* An elliptic modulus k, followed by its descending Landen sequence. */
typedef struct {
    double k[N_STEPS + 1];
} Moduli;

/* The complement, sqrt(1 - k^2), is passed along because near k = 1 it cannot be recovered. */
static Moduli descend(double k, double complement)
{
    Moduli moduli = {{k}};
    for (size_t n = 1; n <= N_STEPS; n++) {
        moduli.k[n] = pow(moduli.k[n - 1] / (1 + complement), 2);
        complement = 2 * sqrt(complement) / (1 + complement);
    }
    return moduli;
}

/* Jacobi's cd(u K, k), with u in quarter periods. */
static double complex jacobi_cd(double complex u, const Moduli *moduli)
{
    double complex w = ccos(u * G_PI / 2);
    for (size_t n = N_STEPS; n > 0; n--)
        w = (1 + moduli->k[n]) * w / (1 + moduli->k[n] * w * w);
    return w;
}

/* The v for which sn(i v K, k) = i y. */
static double inverse_imaginary_sn(double y, const Moduli *moduli)
{
    for (size_t n = 1; n <= N_STEPS; n++)
        y = 2 * y / ((1 + moduli->k[n]) * (1 + hypot(1, moduli->k[n - 1] * y)));
    return asinh(y) * 2 / G_PI;
}

/* The arithmetic-geometric mean of 1 and b, which is pi / 2 over K of b's complement. */
static double mean_with_one(double b)
{
    double a = 1;
    for (size_t n = 0; n < N_STEPS; n++) {
        double geometric = sqrt(a * b);
        a = (a + b) / 2;
        b = geometric;
    }
    return a;
}

/* k = (theta2 / theta3)^2 and its complement is (theta4 / theta3)^2. */
static Moduli moduli_of_nome(double nome)
{
    double theta2 = 0, theta3 = -1, theta4 = -1;
    for (int32_t m = 0; m < N_THETA_TERMS; m++) {
        theta2 += 2 * pow(nome, (m + 0.5) * (m + 0.5));
        theta3 += 2 * pow(nome, m * m);
        theta4 += 2 * pow(-nome, m * m);
    }
    return descend(pow(theta2 / theta3, 2), pow(theta4 / theta3, 2));
}

TlPrototype tl_prototype_elliptic(int32_t order, double ripple_db, double stop_db)
{
    g_assert(order > 0 && order / 2 <= TL_MAX_SECTIONS && ripple_db > 0 && stop_db > ripple_db);
    double ripple = sqrt(expm1(ripple_db * G_LN10 / 10));
    double ratio = ripple / sqrt(expm1(stop_db * G_LN10 / 10));
    double complement = sqrt(1 - ratio * ratio);
    Moduli discrimination = descend(ratio, complement);
    /* The degree equation: the selectivity's nome is the order's root of the discrimination's. */
    Moduli selectivity =
        moduli_of_nome(exp(-G_PI * mean_with_one(complement) / mean_with_one(ratio) / order));
    double complex shift = I * inverse_imaginary_sn(1 / ripple, &discrimination) / order;

    TlPrototype prototype = {.gain = 1, .n_pairs = (size_t)order / 2};
    for (size_t i = 0; i < prototype.n_pairs; i++) {
        double u = (double)(2 * i + 1) / order;
        prototype.poles[i] = I * jacobi_cd(u - shift, &selectivity);
        prototype.zeros[i] = 1 / (selectivity.k[0] * creal(jacobi_cd(u, &selectivity)));
    }
    if (order % 2 == 1)
        prototype.real_pole = creal(I * jacobi_cd(1 - shift, &selectivity));
    else
        prototype.gain = 1 / hypot(1, ripple);
    return prototype;
}
