/* OBJ's materials. Assimp drops the options of maps, and lets Tr hide what MeshLab writes. */
#include "base/report.h"
#include "imported/convert.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char SPACES[] = " \t";

typedef struct Reading {
    Import *import;
    const char *name;
    Paint *paint;
    bool by_blender, has_dissolve;
} Reading;

static bool is_word(const char *text, const char *word)
{
    return strcspn(text, SPACES) == strlen(word) && strncasecmp(text, word, strlen(word)) == 0;
}

static const char *next_word(const char *text)
{
    text += strcspn(text, SPACES);
    return text + strspn(text, SPACES);
}

/* Returns how many there were. A file's name may start with digits. */
static int take_numbers(const char **text, float *numbers, int most)
{
    for (int count = 0; count < most; count++) {
        char *end;
        const float number = strtof(*text, &end);
        if (end == *text || !strchr(" \t#", *end) || !isfinite(number))
            return count;
        numbers[count] = number;
        *text = next_word(*text);
    }
    return most;
}

static void read_numbers(const Reading *reading, const char *line, float *numbers, int most)
{
    const char *text = next_word(line);
    text = is_word(text, "-halo") ? next_word(text) : text;
    const int count = take_numbers(&text, numbers, most);
    if (!count)
        warn("'%s' in the material '%s' is not understood", line, reading->name);
    for (int i = count; count && i < most; i++)
        numbers[i] = numbers[0];
}

/* Returns the file's name, which follows them. */
static const char *read_options(const Reading *reading, const char *text, Map *map)
{
    while (*text == '-' && *next_word(text)) {
        const char *option = text;
        text = next_word(text);
        float numbers[3] = {is_word(option, "-s"), is_word(option, "-s") || is_word(option, "-mm")};
        const char *word = text;
        if (!take_numbers(&text, numbers, 3))
            text = next_word(text);
        if (is_word(option, "-s")) {
            map->transform[0] = numbers[0];
            map->transform[4] = numbers[1];
        } else if (is_word(option, "-o")) {
            map->transform[2] = numbers[0];
            map->transform[5] = numbers[1];
        } else if (is_word(option, "-clamp")) {
            map->desc.wrap_u = map->desc.wrap_v =
                is_word(word, "on") ? INK_WRAP_CLAMP : INK_WRAP_REPEAT;
        } else if (is_word(option, "-imfchan")) {
            const char *channels = "rgbm", *channel = *word ? strchr(channels, *word) : NULL;
            map->desc.channel = channel ? (uint32_t)(channel - channels) : 0;
        } else if (is_word(option, "-bm")) {
            reading->paint->normal_strength = numbers[0];
        } else if ((is_word(option, "-mm") && (numbers[0] != 0 || numbers[1] != 1)) ||
                   (is_word(option, "-t") && (numbers[0] != 0 || numbers[1] != 0))) {
            warn("The map option %.*s in '%s' is ignored", (int)strcspn(option, SPACES), option,
                 reading->name);
        }
    }
    return text;
}

static Role role_of(const Reading *reading, const char *line)
{
    static const struct {
        const char *word;
        Role role;
        bool only_by_blender;
    } words[] = {{"map_Kd", ROLE_COLOR},
                 {"map_Ke", ROLE_EMISSION},
                 {"map_emissive", ROLE_EMISSION},
                 {"map_d", ROLE_OPACITY},
                 {"norm", ROLE_NORMAL},
                 {"map_Kn", ROLE_NORMAL},
                 {"map_normal", ROLE_NORMAL},
                 {"map_Pm", ROLE_METALLIC},
                 {"map_Pr", ROLE_ROUGHNESS},
                 {"map_Bump", ROLE_NORMAL, true},
                 {"map_refl", ROLE_METALLIC, true},
                 {"refl", ROLE_METALLIC, true},
                 {"map_Ns", ROLE_ROUGHNESS, true},
                 {"map_Ns", ROLE_GLOSSINESS}};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (is_word(line, words[i].word) && (reading->by_blender || !words[i].only_by_blender))
            return words[i].role;
    return ROLE_COUNT;
}

static void read_map(const Reading *reading, const char *line, Role role)
{
    Import *import = reading->import;
    Map map = plain_map(NULL, NONE);
    const char *file = read_options(reading, next_word(line), &map);
    if (*file == '"')
        file = arena_print(&import->scratch, "%.*s", (int)strcspn(file + 1, "\""), file + 1);
    if (*file)
        map.image = image_for_reference(import->asset, import->image_numbers, import->folder, file);
    reading->paint->maps[role] = map;
}

static void read_statement(Reading *reading, const char *line)
{
    Paint *paint = reading->paint;
    const Role role = role_of(reading, line);
    if (role != ROLE_COUNT) {
        read_map(reading, line, role);
    } else if (is_word(line, "Kd") || is_word(line, "Ke")) {
        read_numbers(reading, line, is_word(line, "Kd") ? paint->color : paint->emission, 3);
    } else if (is_word(line, "Pm") || is_word(line, "Pr")) {
        read_numbers(reading, line, is_word(line, "Pm") ? &paint->metallic : &paint->roughness, 1);
    } else if (is_word(line, "d")) {
        read_numbers(reading, line, &paint->opacity, 1);
        reading->has_dissolve = true;
    } else if (is_word(line, "Tr") && !reading->has_dissolve) {
        /* Writers disagree about which end is clear, and none means a surface to vanish. */
        float clearness = 0;
        read_numbers(reading, line, &clearness, 1);
        paint->opacity = clearness < 1 ? 1 - clearness : 1;
    } else if (is_word(line, "bump") || is_word(line, "map_Bump")) {
        warn("The bump map of '%s' is ignored", reading->name);
    } else if ((!strncasecmp(line, "map_", 4) && !is_word(line, "map_Ka")) ||
               is_word(line, "disp")) {
        warn("The %.*s of '%s' is ignored", (int)strcspn(line, SPACES), line, reading->name);
    }
}

Bytes read_material_library(Import *import, Bytes text)
{
    Arena *arena = &import->scratch;
    static const char start[] = "# Assimp refuses a file that is too short.\n";
    char *names = ALLOCATE(arena, char, sizeof start + text.size + 1), *rest = NULL;
    char *end = stpcpy(names, start);
    char *lines = arena_print(arena, "%.*s", (int)text.size, text.data);
    Reading reading = {import, .by_blender = starts_with(text, "# Blender")};
    for (char *line = strtok_r(lines, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        if (is_word(line, "newmtl")) {
            NamedPaint *entry = ALLOCATE(arena, NamedPaint, 1);
            *entry = (NamedPaint){plain_paint(PLAIN_GREY), next_word(line), import->library};
            import->library = entry;
            reading = (Reading){import, entry->name, &entry->paint, reading.by_blender};
            end = stpcpy(stpcpy(stpcpy(end, "newmtl"), line + strlen("newmtl")), "\n");
        } else if (reading.paint) {
            read_statement(&reading, line);
        }
    }
    return (Bytes){(uint8_t *)names, (size_t)(end - names)};
}
