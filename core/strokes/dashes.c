#include "core/strokes/dashes.h"

/* In pixels. Finer dashes could not be seen. */
#define SHORTEST_PERIOD 2.0f

DashPattern dash_pattern_of(const Trail *stroke)
{
    const Params *p = params_at(stroke, 0);
    const bool is_hidden = stroke->stations->source->is_hidden;
    const float dash = !is_hidden                         ? p->stroke_dash
                       : p->lines_hidden == HIDDEN_DASHED ? p->lines_hidden_dash
                                                          : 0;
    const float gap = is_hidden ? p->lines_hidden_gap : p->stroke_gap;
    const float period = glm_max((dash + gap) * pen_at(stroke, 0)->unit, SHORTEST_PERIOD);
    return (DashPattern){dash > 0 ? period : 0, gap / (dash + gap)};
}

typedef struct Cursor {
    const Trail *part;
    size_t at;
    float distance; /* up to that station */
} Cursor;

/* Moves on to where the count is reached. Returns the distance, which is outside the part if the
 * count is. */
static float advance_to(Cursor *cursor, float count, Pace pace)
{
    const Station *s = cursor->part->stations;
    for (; cursor->at + 1 < cursor->part->count && s[cursor->at].spare <= count; cursor->at++) {
        const Station *from = &s[cursor->at], *to = from + 1;
        const float length = glms_vec2_distance(from->at, to->at);
        if (to->spare > count)
            return cursor->distance + length * (count - from->spare) / (to->spare - from->spare);
        cursor->distance += length;
    }
    return cursor->distance + (count - s[cursor->at].spare) * pace.length;
}

bool add_dashes(const Trail *part, DashPattern pattern, Pace pace, Dashes *dashes)
{
    const Station *s = part->stations;
    float length = 0;
    for (size_t i = 1; i < part->count; i++)
        length += glms_vec2_distance(s[i - 1].at, s[i].at);
    /* Gaps lie round whole counts. As the pattern halves they narrow, and more open between. */
    const float half_gaps[2] = {pattern.gap / 2 * (1 - pace.halving / 2),
                                pattern.gap / 4 * pace.halving};
    const float caps[2] = {1, glm_min(4 * pace.halving, 1)};
    const int stride = pace.halving > 0 ? 1 : 2;
    Cursor cursor = {part};
    float reached = 0;
    for (int64_t half = 2 * (int64_t)floorf(s->spare); (float)half / 2 < s[part->count - 1].spare;
         half += stride) {
        const int first = (int)(half & 1), second = (int)((half + stride) & 1);
        float from = advance_to(&cursor, (float)half / 2 + half_gaps[first], pace);
        from += s[cursor.at].radius * caps[first];
        float to = advance_to(&cursor, (float)(half + stride) / 2 - half_gaps[second], pace);
        to -= s[cursor.at].radius * caps[second];
        if (from > to)
            from = to = (from + to) / 2;
        if (to < reached || from > length)
            continue;
        const InkDash dash = {glm_max(from, reached), glm_min(to, length)};
        reached = dash.to;
        if (!LIST_APPEND(part->frame->memory, *dashes, dash))
            return false;
    }
    return true;
}
