/* Feeds Assimp its files. */
#include "base/files.h"
#include "base/report.h"
#include "imported/convert.h"
#include "imported/stl.h"

#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

typedef struct Stream {
    struct aiFile file;
    Bytes bytes;
    size_t position;
} Stream;

static const char *crash_message;

static size_t stream_read(struct aiFile *file, char *out, size_t size, size_t count)
{
    Stream *stream = (Stream *)file;
    size_t available = size ? (stream->bytes.size - stream->position) / size : 0;
    count = count < available ? count : available;
    memcpy(out, stream->bytes.data + stream->position, size * count);
    stream->position += size * count;
    return count;
}

static size_t stream_tell(struct aiFile *file)
{
    return ((Stream *)file)->position;
}

static size_t stream_size(struct aiFile *file)
{
    return ((Stream *)file)->bytes.size;
}

static enum aiReturn stream_seek(struct aiFile *file, size_t offset, enum aiOrigin origin)
{
    Stream *stream = (Stream *)file;
    if (origin != aiOrigin_SET)
        offset += origin == aiOrigin_CUR ? stream->position : stream->bytes.size;
    if (offset > stream->bytes.size)
        return aiReturn_FAILURE;
    stream->position = offset;
    return aiReturn_SUCCESS;
}

/* Assimp misreads an indented line, or a last one that has no end, and skips what follows a CR. */
static bool tidy_lines(Arena *arena, Bytes *text)
{
    uint8_t *tidy = CLAIM(arena, uint8_t, text->size + 1);
    if (!tidy)
        return false;
    size_t size = 0;
    bool at_start = true;
    for (size_t i = 0; i < text->size; i++) {
        uint8_t c = text->data[i] == '\r' || !text->data[i] ? '\n' : text->data[i];
        if (at_start && (c == ' ' || c == '\t' || c == '\n'))
            continue;
        at_start = c == '\n';
        while (at_start && (tidy[size - 1] == ' ' || tidy[size - 1] == '\t'))
            size--;
        tidy[size++] = c;
    }
    if (!at_start)
        tidy[size++] = '\n';
    *text = (Bytes){tidy, size};
    return true;
}

/* Assimp takes no space between a tag and its first number. The spaces go before the tag's end. */
static bool tidy_tags(Arena *arena, Bytes *text)
{
    char *tidy = CLAIM(arena, char, text->size + 1);
    if (!tidy)
        return false;
    text->data = memcpy(tidy, text->data, text->size);
    for (char *end = tidy; *end && (end = strchr(end + 1, '>'));) {
        const size_t spaces = strspn(end + 1, " \t\r\n");
        const char next = end[1 + spaces];
        if (spaces && next && strchr("+-.0123456789", next) && !strchr("/-?]", end[-1])) {
            *end = ' ';
            end[spaces] = '>';
        }
    }
    return true;
}

static bool prepare_text(Arena *arena, Bytes *file)
{
    return decode_text(arena, file) &&
           (memchr(file->data, 0, file->size) || tidy_lines(arena, file));
}

static bool prepare(Import *import)
{
    Bytes *file = &import->file;
    if (has_extension(import->path, "stl") && !is_binary_stl(*file)) {
        if (!prepare_text(&import->scratch, file) || !check_stl(*file))
            return false;
        *file = without_empty_solids(&import->scratch, *file);
        return file->size || fail("it holds no faces");
    }
    if (has_extension(import->path, "dae"))
        return decode_text(&import->scratch, file) && tidy_tags(&import->scratch, file);
    return !has_extension(import->path, "obj") || prepare_text(&import->scratch, file);
}

static bool add_library(Import *import, const char *name, const char **names)
{
    Bytes text;
    const char *path = find_referenced_file(&import->scratch, import->folder, name);
    if (!path || !read_file(&import->scratch, path, &text) ||
        !decode_text(&import->scratch, &text) || !tidy_lines(&import->scratch, &text)) {
        take_failure();
        return false;
    }
    text = read_material_library(import, text);
    *names = arena_print(&import->scratch, "%s%.*s", *names, (int)text.size, text.data);
    return import->found_companion = true;
}

/* Only an OBJ names other files. Spaces may be in one's name, or between several. */
static bool read_companion(Import *import, const char *name, Bytes *bytes)
{
    size_t skip = strlen(import->folder);
    if (strncmp(name, import->folder, skip) == 0 && name[skip] == '/')
        name += skip + 1;
    const char *names = "";
    char *words = arena_print(&import->scratch, "%s", name), *rest = NULL;
    if (!has_extension(import->path, "obj"))
        return false;
    if (!add_library(import, name, &names))
        for (char *word = strtok_r(words, " \t\"", &rest); word;
             word = strtok_r(NULL, " \t\"", &rest))
            if (has_extension(word, "mtl"))
                add_library(import, word, &names);
    if (!*names && !import->missing_companion)
        import->missing_companion = arena_print(&import->scratch, "%s", name);
    *bytes = (Bytes){(const uint8_t *)names, strlen(names)};
    return *names;
}

static struct aiFile *stream_open(struct aiFileIO *io, const char *name, const char *mode)
{
    (void)mode;
    Import *import = (Import *)io->UserData;
    Bytes bytes = import->file;
    if (strcmp(name, import->path) != 0 && !read_companion(import, name, &bytes))
        return NULL;
    Stream *stream = ALLOCATE(&import->scratch, Stream, 1);
    *stream = (Stream){.file = {.ReadProc = stream_read,
                                .TellProc = stream_tell,
                                .FileSizeProc = stream_size,
                                .SeekProc = stream_seek},
                       .bytes = bytes};
    return &stream->file;
}

static void stream_close(struct aiFileIO *io, struct aiFile *file)
{
    (void)io;
    (void)file;
}

static void report_crash(int number)
{
    (void)number;
    ssize_t written = write(STDERR_FILENO, crash_message, strlen(crash_message));
    (void)written;
    _exit(EXIT_FAILED);
}

/* Some damaged files crash Assimp. That too should end in a sentence. */
static void catch_crashes(void (*handler)(int))
{
    static const int crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGABRT};
    for (size_t i = 0; i < COUNT_OF(crashes); i++)
        signal(crashes[i], handler);
}

static bool has_text(Bytes file, const char *text)
{
    return memmem(file.data, file.size, text, strlen(text)) != NULL;
}

static bool fail_with_reason(const Import *import)
{
    const Bytes file = import->file;
    if (has_extension(import->path, "3mf") && has_text(file, "3D/Objects/"))
        return fail("it is a slicer's project, with its meshes in separate parts; export an STL or "
                    "a generic 3MF from the slicer");
    if (has_extension(import->path, "obj") && has_text(file, "\ncstype "))
        return fail("it holds curves or surfaces and no faces; export polygons");
    if (has_extension(import->path, "obj") && !has_text(file, "\nf ") && has_text(file, "\nv "))
        return fail("it holds points and no faces; make a surface of them first, as MeshLab can");
    return fail("Assimp cannot make a mesh of it (%s)", aiGetErrorString());
}

bool import_scene(Import *import)
{
    if (!prepare(import))
        return false;
    struct aiPropertyStore *options = aiCreatePropertyStore();
    aiSetImportPropertyInteger(options, AI_CONFIG_PP_LBW_MAX_WEIGHTS, MAX_INFLUENCES);
    aiSetImportPropertyInteger(options, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1);
    unsigned steps = aiProcess_JoinIdenticalVertices | aiProcess_LimitBoneWeights;
    if (has_extension(import->path, "stl")) { /* its normals are the faces' own, or else wrong */
        aiSetImportPropertyInteger(options, AI_CONFIG_PP_RVC_FLAGS, aiComponent_NORMALS);
        steps |= aiProcess_RemoveComponent;
    }
    struct aiFileIO io = {stream_open, stream_close, (aiUserData)import};
    crash_message =
        arena_print(&import->scratch, "inkray: error: Cannot read '%s': Assimp crashed on it.\n",
                    printable_text(&import->scratch, import->path));
    catch_crashes(report_crash);
    import->scene = aiImportFileExWithProperties(
        import->path, steps | aiProcess_ValidateDataStructure, &io, options);
    catch_crashes(SIG_DFL);
    aiReleasePropertyStore(options);
    if (import->missing_companion && !import->found_companion)
        warn("The material file '%s' is missing or empty", import->missing_companion);
    return import->scene || fail_with_reason(import);
}
