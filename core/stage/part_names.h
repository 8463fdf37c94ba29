/* What part of a character a name suggests, in English, Japanese, Chinese or Korean. */
#ifndef CORE_STAGE_PART_NAMES_H
#define CORE_STAGE_PART_NAMES_H

/* Where a name has words for several, the last of these counts: "FaceBrow" is a feature. */
typedef enum Part {
    PART_OTHER,
    PART_SKIN, /* which may include the face */
    PART_HEAD,
    PART_FACE,
    PART_FEATURE,
    PART_HAIR
} Part;

Part part_named(const char *name);

#endif
