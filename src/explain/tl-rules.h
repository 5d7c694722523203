/* Turns a text such as "epsilon-plus,conv1=z-box:-1:1" into an LRP rule for each layer. */
#pragma once

#include "tl-network.h"
#include "tl-rule.h"

/* Checks all but the layers' names. Fails with TL_ERROR_USAGE. */
bool tl_rules_check(const char *text, GError **error);
/* One rule for each node, to be released with g_free(). */
TlRule *tl_rules_assign(const TlNetwork *network, const char *text, GError **error);
