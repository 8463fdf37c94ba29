/* A pass as a PNG, for an SVG to hold. */
#ifndef CORE_PAGE_PNG_H
#define CORE_PAGE_PNG_H

#include "core/page/page.h"

InkStatus add_png(Bytes *out, Page *page, Pass pass, InkError *error);

#endif
