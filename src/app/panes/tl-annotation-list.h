/* A list model of the reviewer's annotations and the file's events that match a search, in time
 * order. A file may hold a million events, so an item is made only when it is asked for. */
#pragma once

#include "tl-annotation.h"

#define TL_TYPE_ANNOTATION_ITEM (tl_annotation_item_get_type())
G_DECLARE_FINAL_TYPE(TlAnnotationItem, tl_annotation_item, TL, ANNOTATION_ITEM, GObject)

struct _TlAnnotationItem {
    GObject parent_instance;
    TlAnnotation *annotation;
    bool from_file; /* and so not to be changed */
};

#define TL_TYPE_ANNOTATION_LIST (tl_annotation_list_get_type())
G_DECLARE_FINAL_TYPE(TlAnnotationList, tl_annotation_list, TL, ANNOTATION_LIST, GObject)

/* `recording` is NULL to leave out the file's events. Does nothing if nothing is new. */
void tl_annotation_list_show(TlAnnotationList *self, GPtrArray *annotations, TlRecording *recording,
                             const char *query);
