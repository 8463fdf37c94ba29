#include "core/page/page.h"

void page_fill_table(Page *page)
{
    /* Each byte takes the steps up to halfway to the next. */
    int step = 0;
    for (int byte = 0; byte < 256; byte++) {
        const float end = srgb_to_linear(((float)byte + 0.5f) / 255) * SRGB_STEPS;
        for (; step <= SRGB_STEPS && (float)step < end; step++)
            page->srgb[step] = (uint8_t)byte;
    }
}

InkStatus page_reach_row(Page *page, int y, InkError *error)
{
    const InkPageDesc *desc = &page->desc;
    if (!desc->load_rows || y % INK_PAGE_BAND != 0)
        return INK_OK;
    page->first_row = y;
    const int count = min_int(INK_PAGE_BAND, page->height - y);
    return desc->load_rows(desc->user, (uint32_t)y, (uint32_t)count) ? FAIL_CANCELLED(error)
                                                                     : INK_OK;
}

InkStatus page_send(const Page *page, const Bytes *bytes, InkError *error)
{
    if (bytes->failed)
        return FAIL_MEMORY(error);
    return bytes->count && page->desc.write(page->desc.user, bytes->items, bytes->count)
               ? FAIL_CANCELLED(error)
               : INK_OK;
}
