/* Annotations for other programs: CSV in and out, and events for an EDF+ export. */
#pragma once

#include "tl-annotation.h"

/* A set, or a failure that names the line: a file is taken whole or not at all. */
GPtrArray *tl_annotations_read_csv(const char *path, const TlRecording *recording, GError **error);
/* Reading the file gives the same set. Never writes over the recording. */
bool tl_annotations_write_csv(const GPtrArray *set, const TlRecording *recording, const char *path,
                              GError **error);

/* The recording's labels for a list of channels as people write one: "fp1, T3". Empty for "" and
 * "all". TL_ERROR_MISMATCH names the first that the recording lacks. */
GStrv tl_annotation_parse_channels(const char *text, const TlRecording *recording, GError **error);

/* One TlEvent, which owns its text, for each that is not an artefact: events to cut epochs at. */
GArray *tl_annotations_to_marks(const GPtrArray *set);
/* TlEvent that own their texts. The words of `hidden_name`, which may be NULL, become "X". */
GArray *tl_annotations_to_events(const GPtrArray *set, const char *hidden_name);
