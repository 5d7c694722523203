/* Checked access to json-glib's trees. */
#include "tl-json.h"

#include <math.h>

/* json-glib parses by recursion, so nesting is bounded before it sees the text. */
#define MAX_DEPTH 64

/* Why json-glib must not see the text, or NULL. What it accepts beyond JSON could hide brackets
 * from this scan, and of several values in a row it would keep one without a word. */
static const char *find_fault(const char *text, size_t size)
{
    int32_t depth = 0;
    bool quoted = false;
    bool begun = false;
    for (size_t i = 0; i < size; i++) {
        const char c = text[i];
        if (depth == 0 && g_ascii_isspace(c))
            continue;
        if (depth == 0 && (begun || c != '{'))
            return begun ? _("more follows its end") : _("it is not an object");
        begun = true;
        if (quoted && c == '\\')
            i++;
        else if (c == '"')
            quoted = !quoted;
        else if (quoted)
            continue;
        else if (c == '[' || c == '{')
            depth++;
        else if (c == ']' || c == '}')
            depth--;
        else if (c == '\'' || c == '/' || c == '#' || c == '=')
            return _("it has comments or single quotes");
        if (depth > MAX_DEPTH)
            return _("it is nested too deeply");
    }
    return begun ? NULL : _("it is empty");
}

/* json-glib 1.6 adds ".0" to any real number without a point, so 1e-08 becomes "1e-08.0". */
char *tl_json_node_to_string(JsonNode *root, bool pretty)
{
    char *text = json_to_string(root, pretty);
    char *out = text;
    bool quoted = false;
    bool in_exponent = false;
    for (const char *in = text; *in != '\0'; in++) {
        if (in_exponent && in[0] == '.' && in[1] == '0') {
            in++;
            continue;
        }
        in_exponent = !quoted && (*in == 'e' || (in_exponent && strchr("+-0123456789", *in)));
        if (*in == '"')
            quoted = !quoted;
        else if (*in == '\\' && in[1] != '\0')
            *out++ = *in++;
        *out++ = *in;
    }
    *out = '\0';
    return text;
}

/* json-glib takes in 1e999 and "\377", and then writes them in a way that it cannot read. */
static bool can_be_stored(JsonNode *root)
{
    g_autofree char *text = tl_json_node_to_string(root, false);
    g_autoptr(JsonParser) parser = json_parser_new();
    g_autoptr(GError) cause = NULL;
    return json_parser_load_from_data(parser, text, -1, &cause);
}

JsonObject *tl_json_parse(const char *text, gssize size, const char *name, GError **error)
{
    size_t length = size < 0 ? strlen(text) : (size_t)size;
    if (length >= 3 && memcmp(text, "\xef\xbb\xbf", 3) == 0) {
        text += 3;
        length -= 3;
    }
    const char *fault = find_fault(text, length);
    if (fault != NULL)
        return tl_fail_null(error, TL_ERROR_DAMAGED, _("%s: not valid JSON: %s"), name, fault);
    g_autoptr(JsonParser) parser = json_parser_new();
    g_autoptr(GError) cause = NULL;
    if (!json_parser_load_from_data(parser, text, (gssize)length, &cause))
        return tl_fail_null(error, TL_ERROR_DAMAGED, _("%s: not valid JSON: %s"), name,
                            cause != NULL ? cause->message : "?");
    JsonNode *root = json_parser_get_root(parser);
    if (root == NULL || !JSON_NODE_HOLDS_OBJECT(root))
        return tl_fail_null(error, TL_ERROR_DAMAGED, _("%s: the JSON is not an object"), name);
    if (!can_be_stored(root))
        return tl_fail_null(error, TL_ERROR_DAMAGED, _("%s: not valid JSON: %s"), name,
                            _("it has a number that is too large, or text that is not UTF-8"));
    return json_node_dup_object(root);
}

char *tl_json_to_string(JsonObject *object, bool pretty)
{
    /* json-glib counts references without atomics, and threads share cards and recipes. */
    static GMutex mutex;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&mutex);
    g_autoptr(JsonNode) node = json_node_init_object(json_node_alloc(), object);
    return tl_json_node_to_string(node, pretty);
}

JsonObject *tl_json_copy(JsonObject *object)
{
    /* json-glib's own copy shares the children. */
    g_autofree char *text = tl_json_to_string(object, false);
    g_autoptr(JsonNode) root = json_from_string(text, NULL);
    return json_node_dup_object(root);
}

static bool wants_error(GError **error)
{
    return error != NULL && *error == NULL;
}

static JsonNode *present_member(JsonObject *object, const char *key)
{
    JsonNode *node = object != NULL ? json_object_get_member(object, key) : NULL;
    return node != NULL && !JSON_NODE_HOLDS_NULL(node) ? node : NULL;
}

static JsonNode *typed_member(JsonObject *object, const char *key, GType type, const char *wanted,
                              GError **error)
{
    JsonNode *node = present_member(object, key);
    if (node == NULL || json_node_get_value_type(node) == type)
        return node;
    if (wants_error(error))
        tl_set_error(error, TL_ERROR_DAMAGED, _("“%s” must be %s"), key, wanted);
    return NULL;
}

static double number_in(JsonNode *node)
{
    const GType type = json_node_get_value_type(node);
    return type == G_TYPE_DOUBLE || type == G_TYPE_INT64 ? json_node_get_double(node) : NAN;
}

double tl_json_get_number(JsonObject *object, const char *key, double fallback, double min,
                          double max, GError **error)
{
    JsonNode *node = present_member(object, key);
    if (node == NULL)
        return fallback;
    const double value = number_in(node);
    if (value >= min && value <= max)
        return value;
    if (wants_error(error))
        tl_set_error(error, TL_ERROR_DAMAGED, _("“%s” must be a number from %g to %g"), key, min,
                     max);
    return fallback;
}

int64_t tl_json_get_integer(JsonObject *object, const char *key, int64_t fallback, int64_t min,
                            int64_t max, GError **error)
{
    JsonNode *node = typed_member(object, key, G_TYPE_INT64, _("a whole number"), error);
    if (node == NULL)
        return fallback;
    const int64_t value = json_node_get_int(node);
    if (value >= min && value <= max)
        return value;
    if (wants_error(error))
        tl_set_error(error, TL_ERROR_DAMAGED, _("“%s” must be a number from %g to %g"), key,
                     (double)min, (double)max);
    return fallback;
}

bool tl_json_get_boolean(JsonObject *object, const char *key, bool fallback, GError **error)
{
    JsonNode *node = typed_member(object, key, G_TYPE_BOOLEAN, _("true or false"), error);
    return node != NULL ? json_node_get_boolean(node) : fallback;
}

const char *tl_json_get_string(JsonObject *object, const char *key, const char *fallback,
                               GError **error)
{
    JsonNode *node = typed_member(object, key, G_TYPE_STRING, _("text"), error);
    return node != NULL ? json_node_get_string(node) : fallback;
}

JsonObject *tl_json_get_object(JsonObject *object, const char *key, GError **error)
{
    JsonNode *node = typed_member(object, key, JSON_TYPE_OBJECT, _("an object"), error);
    return node != NULL ? json_node_get_object(node) : NULL;
}

JsonArray *tl_json_get_array(JsonObject *object, const char *key, GError **error)
{
    JsonNode *node = typed_member(object, key, JSON_TYPE_ARRAY, _("a list"), error);
    return node != NULL ? json_node_get_array(node) : NULL;
}

GStrv tl_json_dup_strings(JsonObject *object, const char *key, GError **error)
{
    JsonArray *array = tl_json_get_array(object, key, error);
    if (array == NULL)
        return NULL;
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    for (guint i = 0; i < json_array_get_length(array); i++) {
        JsonNode *node = json_array_get_element(array, i);
        if (json_node_get_value_type(node) != G_TYPE_STRING) {
            if (wants_error(error))
                tl_set_error(error, TL_ERROR_DAMAGED, _("“%s” must be a list of texts"), key);
            return NULL;
        }
        g_strv_builder_add(builder, json_node_get_string(node));
    }
    return g_strv_builder_end(builder);
}

double *tl_json_dup_numbers(JsonObject *object, const char *key, size_t *count, GError **error)
{
    JsonArray *array = tl_json_get_array(object, key, error);
    *count = tl_json_length(array);
    g_autofree double *values = g_new(double, *count);
    for (size_t i = 0; i < *count; i++) {
        values[i] = number_in(json_array_get_element(array, (guint)i));
        if (!isfinite(values[i])) {
            if (wants_error(error))
                tl_set_error(error, TL_ERROR_DAMAGED, _("“%s” must be a list of numbers"), key);
            *count = 0;
            return NULL;
        }
    }
    return g_steal_pointer(&values);
}

JsonObject *tl_json_object_at(JsonArray *array, size_t index)
{
    JsonNode *node =
        index < tl_json_length(array) ? json_array_get_element(array, (guint)index) : NULL;
    return node != NULL && JSON_NODE_HOLDS_OBJECT(node) ? json_node_get_object(node) : NULL;
}

size_t tl_json_length(JsonArray *array)
{
    return array != NULL ? json_array_get_length(array) : 0;
}

JsonObject *tl_json_new_document(const char *format, int64_t version)
{
    JsonObject *object = json_object_new();
    json_object_set_string_member(object, "format", format);
    json_object_set_int_member(object, "version", version);
    return object;
}

bool tl_json_check_document(JsonObject *object, const char *format, int64_t version, GError **error)
{
    const int64_t found = tl_json_get_integer(object, "version", 0, 1, INT64_MAX, NULL);
    if (found == 0 || strcmp(tl_json_get_string(object, "format", "", NULL), format) != 0)
        return tl_fail(error, TL_ERROR_DAMAGED, _("“format” must be “%s”, with a “version”"),
                       format);
    if (found > version)
        return tl_fail(error, TL_ERROR_UNSUPPORTED,
                       _("it comes from a newer version of Tracelight (%s, version %d)"), format,
                       (int)MIN(found, INT32_MAX));
    return true;
}

void tl_json_check_keys(JsonObject *object, const char *const *known, GError **error)
{
    if (object == NULL)
        return;
    g_autoptr(GList) keys = json_object_get_members(object);
    for (const GList *key = keys; key != NULL && wants_error(error); key = key->next) {
        if (g_strv_contains(known, key->data))
            continue;
        g_autofree char *choices = g_strjoinv(", ", (char **)known);
        tl_set_error(error, TL_ERROR_DAMAGED, _("unknown setting “%s” (known: %s)"),
                     (const char *)key->data, choices);
    }
}

static JsonNode *number_node(double value)
{
    JsonNode *node = json_node_alloc();
    return isfinite(value) ? json_node_init_double(node, value) : json_node_init_null(node);
}

static JsonNode *string_node(const char *text)
{
    if (text == NULL)
        return json_node_init_null(json_node_alloc());
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    return json_node_init_string(json_node_alloc(), valid);
}

void tl_json_set_number(JsonObject *object, const char *key, double value)
{
    json_object_set_member(object, key, number_node(value));
}

void tl_json_set_numbers(JsonObject *object, const char *key, const double *values, size_t count)
{
    JsonArray *array = tl_json_add_array(object, key);
    for (size_t i = 0; i < count; i++)
        json_array_add_element(array, number_node(values[i]));
}

void tl_json_set_string(JsonObject *object, const char *key, const char *text)
{
    json_object_set_member(object, key, string_node(text));
}

void tl_json_set_strings(JsonObject *object, const char *key, const char *const *texts)
{
    JsonArray *array = tl_json_add_array(object, key);
    for (size_t i = 0; texts != NULL && texts[i] != NULL; i++)
        json_array_add_element(array, string_node(texts[i]));
}

JsonObject *tl_json_add_object(JsonObject *object, const char *key)
{
    JsonObject *child = json_object_new();
    json_object_set_object_member(object, key, child);
    return child;
}

JsonArray *tl_json_add_array(JsonObject *object, const char *key)
{
    JsonArray *child = json_array_new();
    json_object_set_array_member(object, key, child);
    return child;
}

JsonObject *tl_json_append_object(JsonArray *array)
{
    JsonObject *child = json_object_new();
    json_array_add_object_element(array, child);
    return child;
}
