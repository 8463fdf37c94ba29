/* Chooses the blocks that get all their samples, by following each change from block to block. */
#ifndef CORE_KERNEL_SAMPLING_FOLLOWING_H
#define CORE_KERNEL_SAMPLING_FOLLOWING_H

#include "core/kernel/sampling/block_pairs.h"

/* In pixels: how far round a speck others are looked for. */
enum { SPECK_REACH = 3 };
/* How many first samples an edge makes differ: of the 3 x 3 round a pixel whose corner it cuts, and
 * of the 5 x 5 round one that it crosses. */
enum { FEWEST_AT_A_CORNER = 3, FEWEST_AT_AN_EDGE = 10 };

/* One of a block's four borders. */
typedef struct Border {
    int dx, dy;
    unsigned samples;
} Border;

enum { LEFT_BORDER, RIGHT_BORDER, TOP_BORDER, BOTTOM_BORDER };
static const Border BORDERS[] = {
    {-1, 0, FIRST_COLUMN}, {1, 0, LAST_COLUMN}, {0, -1, FIRST_ROW}, {0, 1, LAST_ROW}};

/* Whether a pixel's first sample differs from that of the next one over a border. */
INLINE bool differs_over(const FirstSamples *first, int x, int y, const Border *border)
{
    return border->dx ? first->across[y] >> (border->dx > 0) >> x & 1
                      : first->down[y + (border->dy > 0)] >> x & 1;
}

/* The samples of a block that differ from a pixel's first one. */
static unsigned unlike_first_sample(const Sampler *sampler, const Layer *block, const Tones *tones,
                                    int x, int y)
{
    const int at = y / BLOCK_SIDE * COARSE + x / BLOCK_SIDE;
    const Partners one = {.is_one = true, .sample = y % BLOCK_SIDE * BLOCK_SIDE + x % BLOCK_SIDE};
    return surface_changes(sampler->tracer.frame, block, sampler->first->layers[at], one) |
           tone_changes(&sampler->tracer, tones, &sampler->first->tones[at], one);
}

/* Whether a row or a column of samples meets more than one change. */
INLINE bool is_crossed_twice(Changes changes)
{
    const unsigned across = changes.across, down = changes.down;
    return across &
               ((across >> 1 & ~LAST_COLUMN) | (across >> 2 & ~(LAST_COLUMN | LAST_COLUMN >> 1))) ||
           down & (down >> BLOCK_SIDE | down >> 2 * BLOCK_SIDE);
}

/* How many pixels within `reach` have a first sample that differs from a neighbour's. */
static int count_differing(const Sampler *sampler, int x, int y, int reach)
{
    const PixelRow window = ((PixelRow)2 << 2 * reach) - 1;
    const PixelRow near = x < reach ? window >> (reach - x) : window << (x - reach);
    int count = 0;
    for (int row = max_int(y - reach, 0); row <= min_int(y + reach, sampler->rows - 1); row++)
        count += __builtin_popcountll(differing_pixels(sampler->first, row) & near);
    return count;
}

/* Whether what crosses a pixel is something thin, rather than one border between two areas. */
static bool is_thin(const Sampler *sampler, int x, int y, Changes changes)
{
    const FirstSamples *first = sampler->first;
    return is_crossed_twice(changes) || count_differing(sampler, x, y, 1) < FEWEST_AT_A_CORNER ||
           (differs_over(first, x, y, &BORDERS[LEFT_BORDER]) &&
            differs_over(first, x, y, &BORDERS[RIGHT_BORDER])) ||
           (differs_over(first, x, y, &BORDERS[TOP_BORDER]) &&
            differs_over(first, x, y, &BORDERS[BOTTOM_BORDER]));
}

/* An edge goes on where it cuts a border, or lies just past one. */
static void follow_edge(Sampler *sampler, int x, int y, Changes changes, const Tones *tones)
{
    for (const Border *border = BORDERS; border < BORDERS + COUNT_OF(BORDERS); border++) {
        const int column = x + border->dx, row = y + border->dy;
        if (!has_block(sampler, column, row) || is_block_wanted(sampler, column, row))
            continue;
        if (border->samples & (border->dx ? changes.down : changes.across) ||
            border->samples &
                unlike_first_sample(sampler, sampler->blocks[y * GRID + x], tones, column, row))
            want_block(sampler, column, row);
    }
}

/* A sliver far thinner than the samples' spacing shows as specks some pixels apart, and its ink
 * joins those into a line. */
static void look_for_more_specks(Sampler *sampler, int x, int y)
{
    for (int row = y - SPECK_REACH; row <= y + SPECK_REACH; row++)
        for (int column = x - SPECK_REACH; column <= x + SPECK_REACH; column++)
            want_block(sampler, column, row);
}

/* Anything else goes on over every border that it comes near, whether or not the first samples saw
 * it there. This follows a wire or the tip of a hair from any one sample on it. */
static void follow_changes(Sampler *sampler, int column, int row, Changes changes,
                           const Tones *tones)
{
    const Tracer *tracer = &sampler->tracer;
    const bool may_have_ink = tracer->frame->lines.any && (changes.across | changes.down);
    changes.across |= tone_changes(tracer, tones, NULL, (Partners){TOWARDS_LEFT});
    changes.down |= tone_changes(tracer, tones, NULL, (Partners){TOWARDS_ABOVE});
    const unsigned changed = with_neighbours(changes.across, TOWARDS_LEFT) |
                             with_neighbours(changes.down, TOWARDS_ABOVE);
    sampler->changed[row] |= (PixelRow)(changed != 0) << column;
    const bool is_pixel = sampler->span == 1;
    /* A cut-out's edge is ragged, with crumbs beside it. */
    if (changed && is_pixel && !tracer->among_cut_outs && !is_thin(sampler, column, row, changes)) {
        follow_edge(sampler, column, row, changes, tones);
        return;
    }
    if (may_have_ink && is_pixel && count_differing(sampler, column, row, 2) < FEWEST_AT_AN_EDGE)
        look_for_more_specks(sampler, column, row);
    for (const Border *border = BORDERS; border < BORDERS + COUNT_OF(BORDERS); border++)
        if (changed & border->samples ||
            (is_pixel && differs_over(sampler->first, column, row, border)))
            want_block(sampler, column + border->dx, row + border->dy);
}

/* For blocks of several pixels. */
static PixelRow differing_blocks(const Sampler *sampler, int row)
{
    PixelRow blocks = 0;
    for (int y = row * sampler->span; y < (row + 1) * sampler->span; y++)
        for (PixelRow left = differing_pixels(sampler->first, y); left; left &= left - 1)
            blocks |= (PixelRow)1 << __builtin_ctzll(left) / sampler->span;
    return blocks;
}

/* Where the first samples of a row show a change that has not been followed yet. One pixel of each
 * pair is enough, as it leads to the other if that holds a part of the change. */
INLINE PixelRow starting_blocks(const Sampler *sampler, int row)
{
    const FirstSamples *first = sampler->first;
    const PixelRow unwanted = ~sampler->wanted[row];
    if (sampler->span > 1)
        return differing_blocks(sampler, row) & unwanted;
    const PixelRow below = row + 1 < GRID ? sampler->wanted[row + 1] : 0;
    return ((first->across[row] & unwanted) >> 1 | (first->down[row + 1] & ~below)) & unwanted;
}

/* A lone block between one that changed and another that was wanted lies in fine detail, where a
 * speck can hide from one sample. */
static void find_gaps(const Sampler *sampler, PixelRow gaps[GRID])
{
    const PixelRow *wanted = sampler->wanted, *changed = sampler->changed;
    for (int row = 1; row < sampler->rows - 1; row++)
        gaps[row] = (wanted[row] << 1 & changed[row] >> 1) |
                    (changed[row] << 1 & wanted[row] >> 1) | (wanted[row - 1] & changed[row + 1]) |
                    (changed[row - 1] & wanted[row + 1]);
}

#endif
