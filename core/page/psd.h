/* Layered Photoshop files, after Adobe's "Photoshop File Formats Specification". */
#ifndef CORE_PAGE_PSD_H
#define CORE_PAGE_PSD_H

#include "core/page/page.h"

InkStatus write_psd(Page *page, InkError *error);

#endif
