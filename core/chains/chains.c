#include "core/chains/chains.h"

bool chains_add_link(const Memory *memory, Chains *chains, const LinePoint *point, float gap)
{
    return LIST_APPEND(memory, chains->links, (ChainLink){point, gap});
}

bool chains_finish(const Memory *memory, Chains *chains, Chain chain)
{
    chain.first = chains->first_loose;
    chain.count = chains->links.count - chain.first;
    if (chain.count == 0)
        return true;
    chains->first_loose = chains->links.count;
    return LIST_APPEND(memory, chains->items, chain);
}

void chains_free(const Memory *memory, Chains *chains)
{
    memory_free(memory, chains->links.items);
    memory_free(memory, chains->items.items);
    *chains = (Chains){0};
}

float length_of_links(const ChainLink *links, size_t count)
{
    float length = 0;
    for (size_t i = 1; i < count; i++)
        length += glms_vec2_distance(place_of(links[i - 1].point), place_of(links[i].point));
    return length;
}

vec2s way_out(const ChainLink *links, size_t count, bool at_last, float length)
{
    const vec2s end = place_of(links[at_last ? count - 1 : 0].point);
    vec2s inner = end;
    for (size_t i = 1; i < count && glms_vec2_distance2(inner, end) < length * length; i++)
        inner = place_of(links[at_last ? count - 1 - i : i].point);
    return heading(inner, end);
}
