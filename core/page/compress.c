#include "core/page/compress.h"

#include <string.h>

enum { LONGEST_PACKET = 128 };

static bool starts_run(const uint8_t *row, size_t at, size_t count, size_t stride)
{
    return at + 2 < count && row[at * stride] == row[(at + 1) * stride] &&
           row[at * stride] == row[(at + 2) * stride];
}

void add_packbits(Bytes *out, const uint8_t *row, size_t count, size_t stride)
{
    uint8_t *to = bytes_extend(out, count + count / LONGEST_PACKET + 1);
    if (!to)
        return;
    for (size_t at = 0, end = 0; at < count; at = end) {
        const size_t limit = count - at < LONGEST_PACKET ? count : at + LONGEST_PACKET;
        const bool is_run = starts_run(row, at, count, stride);
        end = at + 1;
        while (end < limit && (is_run ? row[end * stride] == row[at * stride]
                                      : !starts_run(row, end, count, stride)))
            end++;
        *to++ = (uint8_t)(is_run ? 257 - (end - at) : end - at - 1);
        for (size_t i = at; i < (is_run ? at + 1 : end); i++)
            *to++ = row[i * stride];
    }
    out->count = (size_t)(to - out->items);
}

enum { WINDOW = 32768, SHORTEST_MATCH = 4, LONGEST_MATCH = 258, HASH_BITS = 14, MOST_TRIES = 8 };
enum { END_OF_BLOCK = 256, LONGEST_MATCH_SYMBOL = 285 };

typedef struct Deflater {
    Bytes *out;
    uint64_t bits;
    int bit_count;
    /* Places in the data, plus one: the latest with each hash, and the one before each place. */
    size_t latest[1 << HASH_BITS], earlier[WINDOW];
} Deflater;

static void put_bits(Deflater *d, uint32_t bits, int count)
{
    d->bits |= (uint64_t)bits << d->bit_count;
    for (d->bit_count += count; d->bit_count >= 8; d->bit_count -= 8, d->bits >>= 8)
        bytes_add_number(d->out, d->bits & 255, 1);
}

/* Unlike other numbers, a code has its highest bit first. */
static void put_code(Deflater *d, uint32_t code, int length)
{
    uint32_t reversed = 0;
    for (int i = 0; i < length; i++)
        reversed = reversed << 1 | (code >> i & 1);
    put_bits(d, reversed, length);
}

static void put_symbol(Deflater *d, uint32_t symbol)
{
    if (symbol < 144)
        put_code(d, 0x30 + symbol, 8);
    else if (symbol < 256)
        put_code(d, 0x190 + symbol - 144, 9);
    else if (symbol < 280)
        put_code(d, symbol - 256, 7);
    else
        put_code(d, 0xc0 + symbol - 280, 8);
}

/* Lengths and distances are coded by their top few bits; the rest follow plainly. */
static int bits_below_top(uint32_t value, int top)
{
    return value >> top ? 32 - __builtin_clz(value) - top : 0;
}

static void put_match(Deflater *d, size_t length, size_t distance)
{
    const uint32_t longer = (uint32_t)length - 3, further = (uint32_t)distance - 1;
    int plain = length == LONGEST_MATCH ? 0 : bits_below_top(longer, 3);
    put_symbol(d, length == LONGEST_MATCH ? LONGEST_MATCH_SYMBOL
                                          : 257 + 4 * (uint32_t)plain + (longer >> plain));
    put_bits(d, longer & ((1u << plain) - 1), plain);
    plain = bits_below_top(further, 2);
    put_code(d, 2 * (uint32_t)plain + (further >> plain), 5);
    put_bits(d, further & ((1u << plain) - 1), plain);
}

static void remember(Deflater *d, const uint8_t *data, size_t at)
{
    uint32_t word = 0;
    memcpy(&word, data + at, sizeof word);
    size_t *latest = &d->latest[word * 0x9e3779b1u >> (32 - HASH_BITS)];
    d->earlier[at % WINDOW] = *latest;
    *latest = at + 1;
}

/* The length of the longest match for a place that has just been remembered. */
static size_t find_match(const Deflater *d, const uint8_t *data, size_t at, size_t count,
                         size_t *distance)
{
    const size_t most = count - at < LONGEST_MATCH ? count - at : LONGEST_MATCH;
    size_t best = 0, from = at;
    for (int try = 0; try < MOST_TRIES && best < most && d->earlier[from % WINDOW]; try++) {
        from = d->earlier[from % WINDOW] - 1;
        if (at - from >= WINDOW)
            break;
        size_t length = 0;
        while (length < most && data[from + length] == data[at + length])
            length++;
        if (length > best)
            best = length, *distance = at - from;
    }
    return best;
}

static uint32_t adler32(const uint8_t *data, size_t count)
{
    uint64_t sum = 1, sum_of_sums = 0;
    for (size_t i = 0; i < count; i++) {
        sum += data[i];
        sum_of_sums += sum;
        if (i % 65536 == 0)
            sum %= 65521, sum_of_sums %= 65521;
    }
    return (uint32_t)(sum_of_sums % 65521 << 16 | sum % 65521);
}

void add_deflated(Bytes *out, const uint8_t *data, size_t count)
{
    Deflater *d = memory_zeroed(out->memory, 1, sizeof *d);
    if (!d) {
        out->failed = true;
        return;
    }
    d->out = out;
    bytes_add_number(out, 0x7801, 2);
    put_bits(d, 3, 3); /* the last block, in fixed codes */
    for (size_t at = 0; at < count;) {
        size_t length = 0, distance = 0;
        if (at + SHORTEST_MATCH <= count) {
            remember(d, data, at);
            length = find_match(d, data, at, count, &distance);
        }
        if (length < SHORTEST_MATCH) {
            put_symbol(d, data[at++]);
            continue;
        }
        put_match(d, length, distance);
        for (size_t i = at + 1; i < at + length && i + SHORTEST_MATCH <= count; i++)
            remember(d, data, i);
        at += length;
    }
    put_symbol(d, END_OF_BLOCK);
    put_bits(d, 0, 7);
    bytes_add_number(out, adler32(data, count), 4);
    memory_free(out->memory, d);
}
