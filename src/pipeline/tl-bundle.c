/* Looks into the GResource built from data/. */
#include "tl-bundle.h"

#include "tl-data-file.h"

#define PREFIX "/app/tracelight/Tracelight/"

__asm__(".pushsection .rodata\n"
        ".balign 16\n"
        "bundle_start: .incbin \"" TL_DATA_FILE "\"\n"
        "bundle_end:\n"
        ".popsection");
extern const uint8_t bundle_start[] G_GNUC_INTERNAL;
extern const uint8_t bundle_end[] G_GNUC_INTERNAL;

static void *load_resource(void *unused)
{
    g_autoptr(GBytes) bytes =
        g_bytes_new_static(bundle_start, (uintptr_t)bundle_end - (uintptr_t)bundle_start);
    return g_resource_new_from_data(bytes, NULL);
}

static GResource *get_resource(void)
{
    static GOnce once = G_ONCE_INIT;
    return g_once(&once, load_resource, NULL);
}

GBytes *tl_bundle_get(const char *folder, const char *name)
{
    if (*name == '\0' || strchr(name, '/') != NULL)
        return NULL;
    g_autofree char *path = g_strconcat(PREFIX, folder, "/", name, NULL);
    return g_resource_lookup_data(get_resource(), path, 0, NULL);
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

GStrv tl_bundle_list(const char *folder)
{
    g_autofree char *path = g_strconcat(PREFIX, folder, NULL);
    GStrv names = g_resource_enumerate_children(get_resource(), path, 0, NULL);
    if (names == NULL)
        return g_new0(char *, 1);
    qsort(names, g_strv_length(names), sizeof *names, compare_names);
    return names;
}

bool tl_bundle_knows(const char *text)
{
    static const char *const texts[] = {
        N_("Band covariance network"),
        N_("Logistic regression on relative band power"),
        N_("Wavelet correlation network, as in the paper's clinic"),
        N_("Wavelet correlation network"),
        N_("ECG network"),
        N_("Event-related spectra: recurrent network"),
        N_("Event-related spectra: convolutional network"),
        N_("Event-related spectra: shallow network"),
        N_("Features: hybrid network"),
        N_("Features: naive Bayes"),
        N_("Features: stacked trees"),
        N_("Features: support vector machine"),
        N_("Spectrum network with channel selection"),
        N_("ADHD: band covariance"),
        N_("ADHD: band power"),
        N_("ADHD: features and SVM"),
        N_("ADHD: spectrum"),
        N_("ADHD: wavelet correlation"),
        N_("Demonstration: ECG conduction"),
        N_("Synthetic example: planted coupling"),
        N_("This is a demonstration of the ECG views. It is not about ADHD, and is no test of the "
           "heart."),
        NULL,
    };
    return g_strv_contains(texts, text);
}

const char *tl_bundle_translate(const char *text)
{
    return tl_bundle_knows(text) ? _(text) : text;
}
