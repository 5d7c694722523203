/* JSON from users' files, read with type and range checks; and JSON for output. */
#pragma once

#include "tl-base.h"

#include <json-glib/json-glib.h>

/* Parses a document whose root is an object. `name` is for messages; `size` may be -1. */
JsonObject *tl_json_parse(const char *text, gssize size, const char *name, GError **error);
JsonObject *tl_json_copy(JsonObject *object);
char *tl_json_to_string(JsonObject *object, bool pretty);
char *tl_json_node_to_string(JsonNode *root, bool pretty);

/* The getters give `fallback` (or NULL) when the object is NULL or the member is absent or null.
 * So they do for a wrong type or range, and then set *error unless it is set already: read a run
 * of members and test the error once. With a NULL `error` they are simply lenient. */
double tl_json_get_number(JsonObject *object, const char *key, double fallback, double min,
                          double max, GError **error);
int64_t tl_json_get_integer(JsonObject *object, const char *key, int64_t fallback, int64_t min,
                            int64_t max, GError **error);
bool tl_json_get_boolean(JsonObject *object, const char *key, bool fallback, GError **error);
const char *tl_json_get_string(JsonObject *object, const char *key, const char *fallback,
                               GError **error);
JsonObject *tl_json_get_object(JsonObject *object, const char *key, GError **error);
JsonArray *tl_json_get_array(JsonObject *object, const char *key, GError **error);
GStrv tl_json_dup_strings(JsonObject *object, const char *key, GError **error);
/* Finite numbers; NULL, with a count of 0, also for an empty list. */
double *tl_json_dup_numbers(JsonObject *object, const char *key, size_t *count, GError **error);
/* An element that is an object, else NULL. */
JsonObject *tl_json_object_at(JsonArray *array, size_t index);
/* 0 for NULL. */
size_t tl_json_length(JsonArray *array);
/* Complains, in the same way, of a member that is not among the NULL-terminated `known`. */
void tl_json_check_keys(JsonObject *object, const char *const *known, GError **error);

/* Stored documents carry "format" and "version". The check refuses another format, and a version
 * above `version`. */
JsonObject *tl_json_new_document(const char *format, int64_t version);
bool tl_json_check_document(JsonObject *object, const char *format, int64_t version,
                            GError **error);

/* Writes null for a value that is not finite, which JSON cannot hold. */
void tl_json_set_number(JsonObject *object, const char *key, double value);
void tl_json_set_numbers(JsonObject *object, const char *key, const double *values, size_t count);
/* Writes null for NULL, and mends text that is not UTF-8. */
void tl_json_set_string(JsonObject *object, const char *key, const char *text);
void tl_json_set_strings(JsonObject *object, const char *key, const char *const *texts);

/* Add an empty container and return it, owned by the parent. */
JsonObject *tl_json_add_object(JsonObject *object, const char *key);
JsonArray *tl_json_add_array(JsonObject *object, const char *key);
JsonObject *tl_json_append_object(JsonArray *array);
