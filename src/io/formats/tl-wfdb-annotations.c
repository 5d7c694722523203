/* WFDB annotation files in the MIT format, as annot(5) describes it: 16-bit words, each with a
 * 6-bit code and 10 bits of time or data. */
#include "tl-wfdb.h"

#include "tl-stream.h"

enum {
    CODE_NOTE = 22,
    CODE_SKIP = 59,
    CODE_AUX = 63,
};

typedef struct {
    TlRecording *recording;
    double ticks_hz;
    double tick;
    uint32_t code; /* of the annotation being put together; 0 for none */
    char *aux;
    bool defining;
    char *own_names[CODE_SKIP];
} Parser;

static void clear_parser(Parser *parser)
{
    g_free(parser->aux);
    for (size_t i = 0; i < G_N_ELEMENTS(parser->own_names); i++)
        g_free(parser->own_names[i]);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Parser, clear_parser)

/* Notes at time 0 can set the clock and name codes of the file's own. They are not events. */
static bool take_setting(Parser *parser, const char *note)
{
    const char *resolution = tl_text_after(note, "## time resolution: ");
    if (resolution != NULL && tl_text_number(resolution) > 0)
        parser->ticks_hz = tl_text_number(resolution);
    if (g_str_has_prefix(note, "## ")) {
        parser->defining = g_str_has_prefix(note, "## annotation type definitions");
        return true;
    }
    g_auto(GStrv) fields = parser->defining ? tl_text_capture(note, "^(\\d+) (\\S+)", 2) : NULL;
    int64_t code = 0;
    if (fields != NULL && tl_text_integer(fields[0], 1, CODE_SKIP - 1, &code)) {
        g_free(parser->own_names[code]);
        parser->own_names[code] = g_strdup(fields[1]);
    }
    return parser->defining;
}

static bool end_annotation(Parser *parser, GError **error)
{
    static const char mnemonics[] = " NLRaVFJASEj/Q~ | sT*D\"=pB^t+u?![]en@xf()r";
    const uint32_t code = parser->code;
    g_autofree char *aux = g_steal_pointer(&parser->aux);
    parser->code = 0;
    if (code == 0 ||
        (code == CODE_NOTE && parser->tick == 0 && aux != NULL && take_setting(parser, aux)))
        return true;
    g_autoptr(GString) text = g_string_new(parser->own_names[code]);
    if (text->len == 0 && code < strlen(mnemonics) && mnemonics[code] != ' ')
        g_string_append_c(text, mnemonics[code]);
    else if (text->len == 0)
        g_string_printf(text, "[%u]", code);
    if (aux != NULL && *aux != '\0')
        g_string_append_printf(text, " %s", aux);
    return tl_reader_add_event(parser->recording, parser->tick / parser->ticks_hz, 0, text->str,
                               TL_EVENT_ANNOTATION, error);
}

bool tl_wfdb_read_annotations(TlRecording *recording, const TlFile *file, double frame_rate_hz,
                              GError **error)
{
    g_auto(Parser) parser = {.recording = recording, .ticks_hz = frame_rate_hz};
    g_autoptr(TlStream) stream = tl_stream_new(file, 0, file->size, false);
    uint8_t bytes[1024];
    while (tl_stream_read(stream, bytes, 2, NULL)) {
        const uint32_t code = bytes[1] >> 2;
        const uint32_t data = (bytes[1] & 3U) << 8 | bytes[0];
        if (code <= CODE_SKIP && !end_annotation(&parser, error))
            return false;
        if (code == 0 && data == 0)
            return true;
        if (!tl_stream_read(stream, bytes,
                            code == CODE_SKIP  ? 4
                            : code == CODE_AUX ? data + data % 2
                                               : 0,
                            NULL))
            break;
        if (code < CODE_SKIP) {
            parser.code = code;
            parser.tick += data;
        } else if (code == CODE_SKIP) {
            /* The high half comes first, as on a PDP-11. */
            parser.tick += tl_sample_decode(bytes, TL_SAMPLE_INT16, false) * 65536 +
                           tl_sample_decode(bytes + 2, TL_SAMPLE_UINT16, false);
        } else if (code == CODE_AUX) {
            g_free(parser.aux);
            parser.aux = tl_text_decode(bytes, data);
        }
    }
    tl_reader_warn(recording, _("The annotation file has no end mark; it may be truncated."));
    return end_annotation(&parser, error);
}
