#ifndef CORE_SETTINGS_PASSES_H
#define CORE_SETTINGS_PASSES_H

#include "core/base/error.h"

typedef enum Pass {
    PASS_COLOR,
    PASS_DEPTH,
    PASS_NORMAL,
    PASS_BASE_COLOR,
    PASS_SHADOW,
    PASS_LINES,
    PASS_FILL,
    PASS_CRYPTO_OBJECT,
    PASS_CRYPTO_MATERIAL,
    PASS_EMISSION,
    PASS_ENVIRONMENT,
    PASS_MIST,
    PASS_POSITION,
    PASS_UV,
    PASS_OCCLUSION,
    PASS_OBJECT_INDEX,
    PASS_MATERIAL_INDEX,
    PASS_HULL,
    PASS_PAPER,
    PASS_FLAT,
    PASS_UNPRINTED,
    PASS_UNTONED,
    PASS_PLATES,
    PASS_COUNT
} Pass;

enum { CRYPTO_RANKS = 6 };

/* Where there is nothing, as in Cycles. */
#define BACKGROUND_DEPTH 1e10f

extern const InkPassInfo pass_table[PASS_COUNT];

InkStatus pass_find(const char *name, Pass *pass, InkError *error);
uint32_t cryptomatte_id(const char *name);

#endif
