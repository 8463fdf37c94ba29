#include "image/display.h"

#include <math.h>
#include <pthread.h>

enum { TABLE_STEPS = 65535 };

static uint8_t srgb_bytes[TABLE_STEPS + 1];
static pthread_once_t srgb_bytes_made = PTHREAD_ONCE_INIT;

static float saturate(float value)
{
    return value > 0 ? (value < 1 ? value : 1) : 0;
}

float srgb_from_linear(float value)
{
    value = saturate(value);
    return value <= 0.0031308f ? 12.92f * value : 1.055f * powf(value, 1 / 2.4f) - 0.055f;
}

float linear_from_srgb(float value)
{
    return value <= 0.04045f ? value / 12.92f : powf((value + 0.055f) / 1.055f, 2.4f);
}

static uint32_t quantise(float value, float largest)
{
    float nearest = saturate(value) * largest + 0.5f;
    return (uint32_t)nearest;
}

static void make_srgb_bytes(void)
{
    for (int i = 0; i <= TABLE_STEPS; i++)
        srgb_bytes[i] = (uint8_t)quantise(srgb_from_linear((float)i / TABLE_STEPS), UINT8_MAX);
}

/* One pixel's values from 0 to 1, with colour still linear. */
static void straighten(const Display *display, const float *in, float *out)
{
    if (display->content == CONTENT_FACTOR) {
        out[0] = out[1] = out[2] = in[0];
        return;
    }
    float alpha = out[3] = display->in_channels == 4 ? saturate(in[3]) : 1;
    for (int c = 0; c < 3; c++) {
        if (display->content == CONTENT_DIRECTION)
            out[c] = (in[c] + 1) / 2;
        else if (display->out_channels == 4)
            out[c] = alpha > 0 && alpha < 1 ? in[c] / alpha : in[c];
        else
            out[c] = in[c] + (1 - alpha);
    }
}

void display_pixels(const Display *display, const float *pixels, size_t count, void *samples)
{
    pthread_once(&srgb_bytes_made, make_srgb_bytes);
    const Display d = *display;
    uint32_t encoded = d.content == CONTENT_COLOR ? 3 : 0;
    uint8_t *bytes = samples;
    uint16_t *words = samples;
    for (size_t i = 0; i < count; i++) {
        float v[4] = {0};
        straighten(&d, pixels + i * d.stride, v);
        if (d.one_bit) {
            *bytes++ = 0.2126f * v[0] + 0.7152f * v[1] + 0.0722f * v[2] >= 0.5f ? UINT8_MAX : 0;
            continue;
        }
        for (uint32_t c = 0; c < d.out_channels && c < 4; c++) {
            if (d.type == SAMPLE_UINT16)
                *words++ =
                    (uint16_t)quantise(c < encoded ? srgb_from_linear(v[c]) : v[c], UINT16_MAX);
            else if (c < encoded)
                *bytes++ = srgb_bytes[quantise(v[c], TABLE_STEPS)];
            else
                *bytes++ = (uint8_t)quantise(v[c], UINT8_MAX);
        }
    }
}
