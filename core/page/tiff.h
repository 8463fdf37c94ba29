/* Plates, as TIFF 6.0 files. */
#ifndef CORE_PAGE_TIFF_H
#define CORE_PAGE_TIFF_H

#include "core/page/page.h"

enum { ALL_INKS = -1 };

/* One ink, from 0 for cyan, in one bit; or all four in CMYK. */
InkStatus write_plates(Page *page, int ink, InkError *error);

#endif
