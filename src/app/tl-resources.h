/* Where the window's templates, style and icons are compiled in. */
#pragma once

#define TL_APP_RESOURCES "/app/tracelight/Tracelight"
#define TL_TEMPLATE(name) TL_APP_RESOURCES "/ui/" name ".ui"
