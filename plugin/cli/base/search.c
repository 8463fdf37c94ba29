#include "base/search.h"

#include "base/files.h"
#include "base/report.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

typedef struct Folder {
    const char *path;
    int depth;
    struct Folder *next;
} Folder;

typedef struct Search {
    Arena arena;
    const char *spellings[2], *best;
    int best_likeness, entries;
    bool is_ambiguous;
    Folder *last;
} Search;

/* How many names at the ends of the two paths are the same. */
static int likeness(Arena *arena, const char *a, const char *b)
{
    int count = 0;
    for (; same_letters(file_name_of(a), file_name_of(b)); count++) {
        if (file_name_of(a) <= a + 1 || file_name_of(b) <= b + 1)
            return count + 1;
        a = folder_of(arena, a);
        b = folder_of(arena, b);
    }
    return count;
}

static void consider(Search *search, const Folder *folder, const struct dirent *entry)
{
    const char *path = arena_print(&search->arena, "%s/%s", folder->path, entry->d_name);
    if (entry->d_type != DT_REG && is_folder(path)) {
        if (folder->depth < SEARCH_DEPTH) {
            search->last = search->last->next = ALLOCATE(&search->arena, Folder, 1);
            *search->last = (Folder){path, folder->depth + 1};
        }
        return;
    }
    int alike = likeness(&search->arena, path, search->spellings[0]);
    if (!alike && strcmp(search->spellings[0], search->spellings[1]) != 0)
        alike = likeness(&search->arena, path, search->spellings[1]);
    if (!alike || alike < search->best_likeness)
        return;
    search->is_ambiguous = alike == search->best_likeness;
    search->best = search->is_ambiguous ? search->best : path;
    search->best_likeness = alike;
}

static int is_shown(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

/* In order, so that every machine finds the same. */
static void look_in(Search *search, const Folder *folder)
{
    struct dirent **entries = NULL;
    const int count = scandir(folder->path, &entries, is_shown, alphasort);
    for (int i = 0; i < count; i++) {
        if (search->entries++ < SEARCH_ENTRIES)
            consider(search, folder, entries[i]);
        free(entries[i]);
    }
    free((void *)entries);
}

static const char *with_slashes(char *path)
{
    for (char *c = path; (c = strchr(c, '\\'));)
        *c = '/';
    return path;
}

const char *search_for_file(Arena *arena, const char *folder, const char *reference)
{
    Folder top = {folder};
    Search search = {.last = &top};
    search.spellings[0] = with_slashes(valid_text(&search.arena, reference));
    search.spellings[1] = with_slashes(decode_percents(&search.arena, reference));
    for (const Folder *next = &top; next && search.entries < SEARCH_ENTRIES; next = next->next)
        look_in(&search, next);
    /* Sites that sell models put them in "source", beside "textures". */
    if (!search.best)
        look_in(&search,
                &(Folder){arena_print(&search.arena, "%s/../textures", folder), SEARCH_DEPTH});
    if (search.is_ambiguous)
        warn("Several files could be the texture '%s', and '%s' is used", reference, search.best);
    const char *found = search.best ? arena_print(arena, "%s", search.best) : NULL;
    arena_release(&search.arena);
    return found;
}
