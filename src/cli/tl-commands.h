/* The commands of tracelight-cli; each is defined in tl-command-NAME.c. */
#pragma once

#include "tl-cli.h"
