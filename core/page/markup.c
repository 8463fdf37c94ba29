#include "core/page/markup.h"

#include <stdio.h>

#define MILLIMETRES_PER_INCH 25.4

void markup_text(Markup *out, const char *text)
{
    bytes_add_text(&out->text, text);
}

/* The length of the UTF-8 character here, or 0 if it is malformed or XML has no such character. */
static size_t character_length(const uint8_t *text)
{
    static const uint32_t least[] = {0, 0x20, 0x80, 0x800, 0x10000};
    const size_t length = *text < 0x80   ? 1
                          : *text < 0xc0 ? 0
                          : *text < 0xe0 ? 2
                          : *text < 0xf0 ? 3
                                         : 4;
    uint32_t code = length == 1 ? *text : *text & (0xffu >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3f);
    }
    const bool is_barred = (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff;
    return code < least[length] || code > 0x10ffff || is_barred ? 0 : length;
}

void markup_name(Markup *out, const char *name)
{
    static const char special[] = "&<>\"'\t\n\r";
    static const char *const escapes[] = {"&amp;",  "&lt;", "&gt;",  "&quot;",
                                          "&apos;", "&#9;", "&#10;", "&#13;"};
    while (*name) {
        const char *found = strchr(special, *name);
        const size_t length = character_length((const uint8_t *)name);
        if (found || !length)
            markup_text(out, found ? escapes[found - special] : "\xef\xbf\xbd");
        else
            bytes_add(&out->text, name, length);
        name += length ? length : 1;
    }
}

/* By whole numbers, which no locale changes. */
void markup_number(Markup *out, double number, int decimals)
{
    long long unit = 1;
    for (int i = 0; i < decimals; i++)
        unit *= 10;
    const long long scaled = llround(fabs(number) * (double)unit);
    char text[64];
    int length = snprintf(text, sizeof text, "%s%lld.%0*lld", number < 0 && scaled ? "-" : "",
                          scaled / unit, decimals, scaled % unit);
    while (text[length - 1] == '0')
        length--;
    bytes_add(&out->text, text, (size_t)length - (text[length - 1] == '.'));
}

/* To a fiftieth of a pixel or better. */
void markup_length(Markup *out, double pixels)
{
    const float dpi = out->page->params.print_dpi;
    markup_number(out, pixels * MILLIMETRES_PER_INCH / dpi, dpi > 5000 ? 5 : dpi > 500 ? 4 : 3);
}

void markup_paint(Markup *out, const char *what, const float color[3], float opacity)
{
    const Rgba rgba = page_rgba(out->page, color, 1);
    char text[64];
    snprintf(text, sizeof text, " %s=\"#%02x%02x%02x\"", what, rgba.v[0], rgba.v[1], rgba.v[2]);
    markup_text(out, text);
    if (quantised(opacity, 255) == 255)
        return;
    snprintf(text, sizeof text, " %s-opacity=\"", what);
    markup_text(out, text);
    markup_number(out, opacity, 3);
    markup_text(out, "\"");
}

static void add_point(Markup *out, const char *before, vec2s point)
{
    markup_text(out, before);
    markup_length(out, point.x);
    markup_text(out, ",");
    markup_length(out, point.y);
}

static void add_curve(void *user, const Curve *curve)
{
    if (!curve->is_straight) {
        add_point(user, " C", curve->handles[0]);
        add_point(user, " ", curve->handles[1]);
    }
    add_point(user, curve->is_straight ? " L" : " ", curve->end);
}

void markup_curves(Markup *out, float tolerance, bool is_closed)
{
    Bytes *text = &out->text;
    text->failed |= out->line.failed;
    if (text->failed || out->line.count < 2)
        return;
    add_point(out, text->items[text->count - 1] == '"' ? "M" : " M", out->line.items[0]);
    fit_curves(&(Fit){tolerance, add_curve, out}, &out->line);
    if (is_closed)
        markup_text(out, " Z");
}

void markup_base64(Markup *out, const Bytes *bytes)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    out->text.failed |= bytes->failed;
    uint8_t *to = bytes_extend(&out->text, (bytes->count + 2) / 3 * 4);
    for (size_t at = 0; to && at < bytes->count; at += 3) {
        uint32_t word = 0;
        for (size_t i = at; i < at + 3; i++)
            word = word << 8 | (i < bytes->count ? bytes->items[i] : 0);
        for (size_t i = 0; i < 4; i++)
            *to++ = (uint8_t)(at + i <= bytes->count ? digits[word >> (18 - 6 * i) & 63] : '=');
    }
}
