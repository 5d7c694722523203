/* A cohort: recordings, whose they are, and each person's class and group. */
#pragma once

#include "tl-import-settings.h"

typedef struct {
    char *name;
    size_t label;  /* index of a class */
    int32_t group; /* -1 if none is given; -2 if their recordings lie in several */
    GStrv cells;   /* of their first row, one for each of the cohort's `columns` */
} TlPerson;

typedef struct {
    char *path; /* absolute */
    char *name; /* as the cohort gives it */
    size_t person;
} TlCohortFile;

#define TL_GROUP_NONE (-1)
#define TL_GROUP_SEVERAL (-2)

/* Immutable, and counted. Names that differ only in letter case are one name. */
typedef struct {
    char *path;
    TlCohortFile *files;
    size_t n_files;
    TlPerson *people;
    size_t n_people;
    GStrv classes; /* sorted */
    size_t n_classes;
    GStrv groups; /* sorted */
    size_t n_groups;
    GStrv columns; /* the table's headings; empty for a cohort of folders */
    char *warning; /* about the table, or NULL */
} TlCohort;

/* A table with the columns file, person, label and optionally group; or a folder that holds either
 * a cohort.csv or a folder for each class. Opens no recording. */
TlCohort *tl_cohort_open(const char *path, GError **error);
/* `name` is for messages, and its folder is where relative files lie. */
TlCohort *tl_cohort_parse(const uint8_t *bytes, size_t size, const char *name, GError **error);
TlCohort *tl_cohort_ref(TlCohort *cohort);
void tl_cohort_unref(TlCohort *cohort);

bool tl_cohort_find_column(const TlCohort *cohort, const char *name, size_t *column,
                           GError **error);
/* Fails if writing to `path` would replace the cohort's table or one of its recordings. */
bool tl_cohort_check_output(const TlCohort *cohort, const char *path, GError **error);
/* The class that sensitivity refers to: `name`, or for NULL the first that is not a control. */
bool tl_cohort_positive_class(const TlCohort *cohort, const char *name, size_t *index,
                              GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlCohort, tl_cohort_unref)
