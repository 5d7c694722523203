/* What the readers refuse to go past. docs/formats.md states each. */
#pragma once

#include <stdint.h>

#define TL_MAX_CHANNELS 4096
#define TL_MAX_EVENTS 2000000
#define TL_MAX_SPANS 1000000
#define TL_MAX_SEGMENTS 100000
#define TL_MAX_EVENT_TEXT_BYTES (256 << 20)
#define TL_MAX_LINE_BYTES (1 << 20)
#define TL_MAX_HEADER_BYTES (16 << 20)
#define TL_MAX_DECODED_BYTES ((int64_t)16 << 30)
#define TL_MAX_MAT_ARRAYS 4000000
#define TL_MAX_MAT_DEPTH 32
#define TL_MIN_RATE_HZ 1e-6
#define TL_MAX_RATE_HZ 1e7
#define TL_MAX_TIME_S 1e9
