#include "core/settings/passes.h"

#include <stdio.h>
#include <string.h>

#define PASS(name, channels, help)                                                                 \
    {                                                                                              \
        sizeof(InkPassInfo), sizeof(channels) - 1, name, channels, help                            \
    }

const InkPassInfo pass_table[PASS_COUNT] = {
    PASS("color", "RGBA", "The picture, premultiplied"),
    PASS("depth", "Z", "Distance from the camera's plane at the pixel's centre; 1e10 for nothing"),
    PASS("normal", "XYZ", "Shading normal in world space"),
    PASS("base_color", "RGB", "Base colour, before any light"),
    PASS("shadow", "Y", "1 where the main light arrives, 0 in its shadow"),
    PASS("lines", "RGBA", "Lines and hull outlines alone, premultiplied"),
    PASS("fill", "RGBA", "The picture without its lines"),
    PASS("crypto_object", "RGBARGBARGBA", "Cryptomatte of objects: six ranks"),
    PASS("crypto_material", "RGBARGBARGBA", "Cryptomatte of materials: six ranks"),
    PASS("emission", "RGB", "What glowing and unlit surfaces show the camera directly"),
    PASS("environment", "RGB", "The background that the camera sees, even on a transparent film"),
    PASS("mist", "Z", "From 0 at pass.mist_start to 1 at pass.mist_depth beyond that"),
    PASS("position", "XYZ", "Position in world space at the pixel's centre"),
    PASS("uv", "UVA", "The first UV set, and the coverage of surfaces that have one"),
    PASS("occlusion", "Y", "The share of its surroundings that a surface sees: 1 in the open"),
    PASS("object_index", "X", "object.index at the pixel's centre"),
    PASS("material_index", "X", "surface.index at the pixel's centre"),
    PASS("hull", "RGBA", "Hull outlines alone, premultiplied"),
    PASS("paper", "RGB", "The background, as if nothing stood before it"),
    PASS("flat", "RGBA", "Flat colours, before any light, premultiplied"),
    PASS("unprinted", "RGBS",
         "The fill before print, and the share of it that is all ink and paper"),
    PASS("untoned", "RGBS", "The fill without its dots, and the share of it that has a screen"),
    PASS("plates", "CMYK", "1 where each ink is laid down, else 0"),
};

InkStatus pass_find(const char *name, Pass *pass, InkError *error)
{
    if (!name)
        return FAIL(error, INK_ERROR_ARGUMENT, "The name of a pass is null.");
    char known[384];
    size_t used = 0;
    for (int i = 0; i < PASS_COUNT; i++) {
        if (strcmp(name, pass_table[i].name) == 0) {
            *pass = (Pass)i;
            return INK_OK;
        }
        used += (size_t)snprintf(known + used, sizeof known - used, "%s%s", i ? ", " : "",
                                 pass_table[i].name);
    }
    return FAIL(error, INK_ERROR_KEY, "Unknown pass '%s': the passes are %s.", name, known);
}

static uint32_t rotate_left(uint32_t bits, int count)
{
    return bits << count | bits >> (32 - count);
}

/* MurmurHash3_x86_32 with seed 0, which the Cryptomatte specification prescribes. */
static uint32_t murmur3(const unsigned char *bytes, size_t count)
{
    uint32_t hash = 0;
    for (size_t at = 0; at < count; at += 4) {
        uint32_t word = 0;
        for (size_t k = 0; k < 4 && at + k < count; k++)
            word |= (uint32_t)bytes[at + k] << 8 * k;
        hash ^= rotate_left(word * 0xcc9e2d51u, 15) * 0x1b873593u;
        if (at + 4 <= count)
            hash = rotate_left(hash, 13) * 5 + 0xe6546b64u;
    }
    hash ^= (uint32_t)count;
    hash = (hash ^ hash >> 16) * 0x85ebca6bu;
    hash = (hash ^ hash >> 13) * 0xc2b2ae35u;
    return hash ^ hash >> 16;
}

uint32_t cryptomatte_id(const char *name)
{
    const uint32_t hash = murmur3((const unsigned char *)name, strlen(name));
    /* The float must be neither denormal nor infinite. */
    const uint32_t exponent = hash >> 23 & 255;
    return exponent == 0 || exponent == 255 ? hash ^ 1u << 23 : hash;
}
