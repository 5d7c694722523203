/* What every kind of chart holds. */
#include "tl-chart.h"

void *tl_chart_new(size_t size, TlChart base)
{
    TlChart *chart = g_malloc0(size);
    *chart = base;
    chart->description = g_string_new(NULL);
    return chart;
}

void tl_chart_free(TlChart *chart)
{
    if (chart == NULL)
        return;
    chart->clear(chart);
    g_string_free(chart->description, TRUE);
    g_free(chart);
}

void tl_chart_say(TlChart *chart, const char *format, ...)
{
    if (chart->description->len > 0)
        g_string_append_c(chart->description, ' ');
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(chart->description, format, arguments);
    va_end(arguments);
}
