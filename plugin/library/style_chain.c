/* Makes a style from a name, a file or its bytes, with the entries of all that it extends first. */
#include "core/platform/platform.h"
#include "plugin/library/style.h"

enum { LONGEST_CHAIN = 32, LONGEST_PATH = 4096 };

typedef struct Chain {
    InkStyle *links[LONGEST_CHAIN]; /* each extends the next */
    FileIdentity files[LONGEST_CHAIN];
    int count, file_count;
    /* The folder of the last file that was read, with its slash. What lies past `root` is the way
     * from the first file's folder; or all of it, once a path has been absolute. */
    char folder[LONGEST_PATH];
    size_t root;
} Chain;

static bool is_absolute(const char *path)
{
    return path[0] == '/' || path[0] == '\\' || (path[0] && path[1] == ':');
}

static size_t folder_length(const char *path)
{
    size_t length = strlen(path);
    while (length && !platform_is_separator(path[length - 1]))
        length--;
    return length;
}

/* Adds the file's own entries to the chain. */
static InkStatus read_file(Chain *chain, FILE *file, uint64_t size, InkError *error)
{
    const Memory memory = {0};
    const size_t wanted = size > LARGEST_STYLE ? LARGEST_STYLE + 1 : (size_t)size;
    char *bytes = memory_alloc(&memory, wanted + 1, 1);
    const InkStatus status = bytes ? style_parse(bytes, fread(bytes, 1, wanted, file),
                                                 &chain->links[chain->count], error)
                                   : FAIL_MEMORY(error);
    memory_free(&memory, bytes);
    fclose(file);
    chain->count += status == INK_OK;
    return status;
}

static InkStatus fail_within(const char *name, InkStatus status, InkError *error)
{
    if (status != INK_OK && status != INK_ERROR_MEMORY && error && error->size >= sizeof *error) {
        const InkError inner = *error;
        error_set(error, status, "In '%s', which the style extends: %s", name, inner.message);
    }
    return status;
}

/* Hosts look for every image from the first file's folder. */
static InkStatus move_images(InkStyle *style, const char *folder, InkError *error)
{
    for (size_t i = 0; i < style->entries.count && *folder; i++) {
        InkStyleEntry *entry = &style->entries.items[i];
        ParamIndex index = 0;
        TRY(param_find(entry->key, &index, error));
        if (param_table[index].info.type != INK_TYPE_MAP || !entry->text || !*entry->text ||
            is_absolute(entry->text))
            continue;
        const size_t size = strlen(folder) + strlen(entry->text) + 1;
        char *path = memory_alloc(&style->memory, size, 1);
        if (!path)
            return FAIL_MEMORY(error);
        snprintf(path, size, "%s%s", folder, entry->text);
        memory_free(&style->memory, entry->text);
        entry->text = path;
    }
    return INK_OK;
}

static InkStatus extend_by_file(Chain *chain, const char *name, InkError *error)
{
    char path[LONGEST_PATH], known[128];
    style_list_builtin(known, sizeof known);
    if (!chain->file_count)
        return FAIL(error, INK_ERROR_VALUE,
                    "The style extends '%s', which is not one of %s. Only a style that is loaded "
                    "from a file can extend another file.",
                    name, known);
    const char *folder = is_absolute(name) ? "" : chain->folder;
    if ((size_t)snprintf(path, sizeof path, "%s%s", folder, name) >= sizeof path)
        return FAIL(error, INK_ERROR_LIMIT, "The style extends a file whose path is too long.");
    for (char *at = path + strlen(folder); (at = strchr(at, '\\'));)
        *at = '/';
    FileIdentity *identity = &chain->files[chain->file_count];
    uint64_t size = 0;
    FILE *file = platform_open_file(path, identity, &size);
    if (!file && !strpbrk(name, "./\\"))
        return FAIL(error, INK_ERROR_VALUE,
                    "The style extends '%s', which is neither a file nor one of %s.", name, known);
    if (!file)
        return FAIL(error, INK_ERROR_VALUE,
                    "The style extends '%s', but the file '%s' is missing or cannot be read.", name,
                    path);
    for (const FileIdentity *other = chain->files; other < identity; other++)
        if (other->device == identity->device && other->number == identity->number &&
            other->number) {
            fclose(file);
            return FAIL(error, INK_ERROR_VALUE,
                        "The styles extend each other in a circle, which comes back to '%s'.",
                        name);
        }
    chain->file_count++;
    chain->root = is_absolute(name) ? 0 : chain->root;
    snprintf(chain->folder, sizeof chain->folder, "%.*s", (int)folder_length(path), path);
    TRY(fail_within(name, read_file(chain, file, size, error), error));
    return move_images(chain->links[chain->count - 1], chain->folder + chain->root, error);
}

static InkStatus follow(Chain *chain, InkError *error)
{
    for (const char *name; (name = chain->links[chain->count - 1]->extends);) {
        if (chain->count == LONGEST_CHAIN)
            return FAIL(error, INK_ERROR_LIMIT,
                        "The styles extend each other past the limit of %d.", LONGEST_CHAIN);
        const char *json = style_builtin(name);
        if (!json) {
            TRY(extend_by_file(chain, name, error));
            continue;
        }
        TRY(style_parse(json, strlen(json), &chain->links[chain->count], error));
        chain->count++;
    }
    return INK_OK;
}

static InkStatus join(const Chain *chain, InkStyle **style, InkError *error)
{
    TRY(style_new(style, error));
    for (int link = chain->count - 1; link >= 0; link--)
        for (size_t i = 0; i < chain->links[link]->entries.count; i++)
            TRY(inkStyleAdd(*style, &chain->links[link]->entries.items[i], error));
    return INK_OK;
}

/* Takes a chain of one link. */
static InkStatus finish(Chain *chain, InkStyle **style, InkError *error)
{
    if (!chain->links[0]->extends) {
        *style = chain->links[0];
        return INK_OK;
    }
    InkStatus status = follow(chain, error);
    if (status == INK_OK)
        status = join(chain, style, error);
    for (int link = 0; link < chain->count; link++)
        inkStyleDestroy(chain->links[link]);
    if (status != INK_OK) {
        inkStyleDestroy(*style);
        *style = NULL;
    }
    return status;
}

InkStatus inkStyleParse(const void *bytes, size_t count, InkStyle **style, InkError *error)
{
    REQUIRE(style, error);
    *style = NULL;
    Chain chain = {.count = 1};
    TRY(style_parse(bytes, count, &chain.links[0], error));
    return finish(&chain, style, error);
}

InkStatus inkStyleLoad(const char *path, InkStyle **style, InkError *error)
{
    REQUIRE(style, error);
    *style = NULL;
    REQUIRE(path, error);
    Chain chain = {.file_count = 1, .root = folder_length(path)};
    uint64_t size = 0;
    FILE *file = chain.root < LONGEST_PATH ? platform_open_file(path, chain.files, &size) : NULL;
    if (!file)
        return FAIL(error, INK_ERROR_VALUE, "The file '%s' is missing or cannot be read.", path);
    memcpy(chain.folder, path, chain.root);
    TRY(read_file(&chain, file, size, error));
    return finish(&chain, style, error);
}

InkStatus inkStyleCreate(const char *name, InkStyle **style, InkError *error)
{
    REQUIRE(style, error);
    *style = NULL;
    if (!name)
        return style_new(style, error);
    const char *json = style_builtin(name);
    if (json)
        return inkStyleParse(json, strlen(json), style, error);
    char known[128];
    style_list_builtin(known, sizeof known);
    return FAIL(error, INK_ERROR_VALUE, "Unknown style '%s': the built-in ones are %s.", name,
                known);
}
