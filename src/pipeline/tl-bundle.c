/* Looks into the GResource built from data/. */
#include "tl-bundle.h"

#include "tl-data-resources.h"

#define PREFIX "/app/tracelight/Tracelight/"

GBytes *tl_bundle_get(const char *folder, const char *name)
{
    if (*name == '\0' || strchr(name, '/') != NULL)
        return NULL;
    g_autofree char *path = g_strconcat(PREFIX, folder, "/", name, NULL);
    return g_resource_lookup_data(tl_data_get_resource(), path, 0, NULL);
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

GStrv tl_bundle_list(const char *folder)
{
    g_autofree char *path = g_strconcat(PREFIX, folder, NULL);
    GStrv names = g_resource_enumerate_children(tl_data_get_resource(), path, 0, NULL);
    if (names == NULL)
        return g_new0(char *, 1);
    qsort(names, g_strv_length(names), sizeof *names, compare_names);
    return names;
}
