/* Converts from Oklab (Ottosson, 2020) and builds colour maps in it. */
#include "tl-color.h"

#include <math.h>

static double encode_srgb(double linear)
{
    const double value = CLAMP(linear, 0, 1);
    return value <= 0.0031308 ? 12.92 * value : 1.055 * pow(value, 1 / 2.4) - 0.055;
}

static TlColor from_oklab(double lightness, double a, double b)
{
    const double l = pow(lightness + 0.3963377774 * a + 0.2158037573 * b, 3);
    const double m = pow(lightness - 0.1055613458 * a - 0.0638541728 * b, 3);
    const double s = pow(lightness - 0.0894841775 * a - 1.2914855480 * b, 3);
    return (TlColor){encode_srgb(4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s),
                     encode_srgb(-1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s),
                     encode_srgb(-0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s), 1};
}

static TlColor mix(TlOklch from, TlOklch to, double share)
{
    const double from_rad = from.hue_deg * G_PI / 180;
    const double to_rad = to.hue_deg * G_PI / 180;
    const double from_chroma = (1 - share) * from.chroma;
    const double to_chroma = share * to.chroma;
    return from_oklab((1 - share) * from.lightness + share * to.lightness,
                      from_chroma * cos(from_rad) + to_chroma * cos(to_rad),
                      from_chroma * sin(from_rad) + to_chroma * sin(to_rad));
}

static uint32_t pack(double alpha, const double premultiplied[3])
{
    uint32_t pixel = (uint32_t)lround(alpha * 255);
    for (size_t i = 0; i < 3; i++)
        pixel = pixel << 8 | (uint32_t)lround(CLAMP(premultiplied[i], 0, alpha) * 255);
    return pixel;
}

TlColor tl_color_from_oklch(TlOklch place)
{
    return mix(place, place, 0);
}

TlColor tl_color_from_pixel(uint32_t pixel)
{
    const double alpha = pixel >> 24;
    const double divisor = MAX(alpha, 1);
    return (TlColor){(pixel >> 16 & 255) / divisor, (pixel >> 8 & 255) / divisor,
                     (pixel & 255) / divisor, alpha / 255};
}

TlColor tl_color_fade(TlColor color, double alpha)
{
    color.alpha *= alpha;
    return color;
}

void tl_color_map_init(TlColorMap *map, const TlOklch *stops, size_t n_stops)
{
    for (size_t i = 0; i < TL_COLOR_MAP_SIZE; i++) {
        const double place = (double)(i * (n_stops - 1)) / (TL_COLOR_MAP_SIZE - 1);
        const size_t stop = MIN((size_t)place, n_stops - 2);
        const TlColor color = mix(stops[stop], stops[stop + 1], place - (double)stop);
        map->pixels[i] = pack(1, (const double[]){color.red, color.green, color.blue});
    }
}

void tl_color_map_make_translucent(TlColorMap *map, double zero, TlColor background)
{
    /* Rounded as the map is, or the error would pass for a colour that needs full opacity. */
    const double under[] = {round(background.red * 255) / 255, round(background.green * 255) / 255,
                            round(background.blue * 255) / 255};
    for (size_t i = 0; i < TL_COLOR_MAP_SIZE; i++) {
        const TlColor color = tl_color_from_pixel(map->pixels[i]);
        const double wanted[] = {color.red, color.green, color.blue};
        const double place = (double)i / (TL_COLOR_MAP_SIZE - 1);
        double alpha = MIN(1.25 * fabs(place - zero) / MAX(zero, 1 - zero), 1);
        /* wanted = ink + (1 - alpha) x under, with each part of the ink within 0..alpha. */
        for (size_t c = 0; c < 3 && alpha > 0; c++) {
            if (wanted[c] < under[c])
                alpha = MAX(alpha, 1 - wanted[c] / under[c]);
            else if (wanted[c] > under[c])
                alpha = MAX(alpha, (wanted[c] - under[c]) / (1 - under[c]));
        }
        double ink[3];
        for (size_t c = 0; c < 3; c++)
            ink[c] = wanted[c] - (1 - alpha) * under[c];
        map->pixels[i] = pack(alpha, ink);
    }
}

uint32_t tl_color_scale_pixel(const TlColorScale *scale, double value)
{
    const double place = (value - scale->low) / (scale->high - scale->low);
    if (isnan(place))
        return 0;
    return scale->map->pixels[(size_t)(CLAMP(place, 0, 1) * (TL_COLOR_MAP_SIZE - 1) + 0.5)];
}
