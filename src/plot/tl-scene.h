/* What a plot shows and where attention lies: the one input that all plots share. */
#pragma once

#include "tl-beats.h"
#include "tl-canvas.h"
#include "tl-display.h"
#include "tl-summary.h"

/* Channels index the recording's. */
typedef struct {
    double from_s; /* the page */
    double to_s;
    double time_s; /* the selected segment is the one that holds it */
    int32_t channel;
    int32_t partner; /* the other of a selected pair, or -1 */
    TlBand band;
    double mark_from_s; /* a finding's stretch; none unless `mark_to_s` is later */
    double mark_to_s;
    size_t first_channel; /* the top row of the traces */
    double opacity;       /* of heat */
    bool whole_recording; /* the scalp map shows the mean rather than the segment */
    size_t row;           /* which trace is selected, where several begin at `channel` */
    size_t feature;       /* the one that a table of features shows, counted from 1; 0 for all */
} TlFocus;

/* A stretch of time that a reviewer has marked. With `end_s` at `start_s` it is an instant. */
typedef struct {
    double start_s;
    double end_s;
    const int32_t *channels; /* the recording's; none stands for all */
    size_t n_channels;
    const char *text; /* may be NULL */
    bool artefact;
} TlMark;

/* Two times on one row of the traces; none if they are equal. */
typedef struct {
    double from_s;
    double to_s;
    size_t row;
} TlCalipers;

/* Nothing is owned. All after `focus` may be left at zero. */
typedef struct {
    const TlRecording *recording;
    const TlAnalysis *analysis;       /* NULL before one is made */
    const TlExplanation *explanation; /* may be NULL */
    const TlSummary *summary;         /* of the explanation, if there is one */
    TlFocus focus;
    const TlMark *marks; /* best in order of their start */
    size_t n_marks;
    const TlMark *range;             /* what is being marked, or NULL */
    const struct TlMontage *montage; /* NULL shows the channels as recorded */
    TlDisplay display;
    TlCalipers calipers;
    const TlBeats *beats; /* may be NULL */
} TlScene;

/* What lies under a point of a plot. NaN, -1 and TL_BAND_NONE stand for what it does not name. */
typedef struct {
    double time_s;
    int32_t channel;
    int32_t partner;
    TlBand band;
    GString *readout;
    size_t row; /* of the traces, if `channel` was hit there */
} TlHit;

/* The selected segment, or -1. */
int64_t tl_scene_segment(const TlScene *scene);
/* The rank of the finding at the selected segment and channels, or -1. */
int64_t tl_scene_finding(const TlScene *scene);
/* NULL for -1, and until the segment is explained. */
const TlAttribution *tl_scene_attribution(const TlScene *scene, int64_t segment);
/* The selected one of the model's features, or -1 for all. */
int32_t tl_scene_feature(const TlScene *scene);
/* Whether there is any heat to draw. */
bool tl_scene_has_heat(const TlScene *scene);
/* The colours of relevance up to `limit`, at the focus's opacity. */
TlColorScale tl_scene_heat_scale(const TlScene *scene, const TlPlotStyle *style, double limit);
/* "LRP for ADHD". */
char *tl_explanation_title(const TlModelInfo *model, TlMethodKind kind, size_t class_index);

/* Between the recording's channels and the recipe's; -1 where there is none. */
int32_t tl_scene_model_channel(const TlScene *scene, int32_t recording_channel);
int32_t tl_scene_recording_channel(const TlScene *scene, int32_t model_channel);
/* The stretch left out of the analysis that holds this time, or NULL. */
const TlLeftOut *tl_scene_left_out(const TlScene *scene, double time_s);
/* The likeliest class of a segment and its probability; false until it is done. */
bool tl_scene_segment_class(const TlScene *scene, size_t segment, size_t *class_index,
                            double *probability);

/* Moves the focus's time, channels, band and mark to a finding, but not its page. */
void tl_focus_set_finding(TlFocus *focus, const TlAnalysis *analysis, const TlFinding *finding);

/* A list of TlMark that own their channels and text. */
GArray *tl_marks_new(void);
void tl_marks_add(GArray *marks, const TlMark *mark);
bool tl_mark_covers(const TlMark *mark, int32_t channel);
TlColor tl_mark_color(const TlMark *mark, const TlPlotStyle *style);

/* The time of day at the first sample if times are to be shown by the clock, else NaN. */
double tl_scene_clock_s(const TlScene *scene);
/* Elapsed or by the clock, as the display asks. */
char *tl_scene_format_time(const TlScene *scene, double time_s, double resolution_s);
/* The reverse: NaN unless it is a time within the recording. Of several days, the selected time's
 * is tried first. */
double tl_scene_parse_time_s(const TlScene *scene, const char *text);

void tl_hit_init(TlHit *hit);
void tl_hit_clear(TlHit *hit);
/* Adds a phrase to the readout. */
void tl_hit_say(TlHit *hit, const char *format, ...) G_GNUC_PRINTF(2, 3);
void tl_hit_say_frequency(TlHit *hit, double frequency_hz, double nyquist_hz);
void tl_hit_say_relevance(TlHit *hit, double relevance);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlHit, tl_hit_clear)
