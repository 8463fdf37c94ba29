/* The checks that every public function begins with. */
#ifndef PLUGIN_LIBRARY_API_H
#define PLUGIN_LIBRARY_API_H

#include "core/frame/frame.h"

struct InkScene {
    Scene given;
    Stage stage;
    atomic_bool busy; /* a call is under way */
};

InkStatus api_enter(InkScene *scene, InkError *error);
/* Returns `status`. After a successful change, the next render commits the scene anew. */
InkStatus api_leave(InkScene *scene, bool changes, InkStatus status);

/* The body of a public function: runs `call` with the scene to itself. */
#define READING(scene, error, call) GUARDED(scene, error, false, call)
#define CHANGING(scene, error, call) GUARDED(scene, error, true, call)
#define GUARDED(scene, error, changes, call)                                                       \
    TRY(api_enter(scene, error));                                                                  \
    return api_leave(scene, changes, call)

InkStatus api_find(Scene *scene, InkId id, unsigned kinds, Item **item, InkError *error);

/* Both check a host's struct, which may be longer than ours if it was built against a later
 * header. A field that is added later needs its own default here for shorter ones. */
InkStatus api_read_struct(void *ours, size_t size, const void *theirs, const char *type,
                          InkError *error);
InkStatus api_write_struct(void *theirs, const void *ours, size_t size, const char *type,
                           InkError *error);
#define READ_STRUCT(Type, ours, theirs, error)                                                     \
    Type ours; /* NOLINT(bugprone-macro-parentheses) */                                            \
    TRY(api_read_struct(&(ours), sizeof(Type), theirs, #Type, error))
#define WRITE_STRUCT(Type, theirs, ours, error)                                                    \
    api_write_struct(theirs, ours, sizeof(Type), #Type, error)

/* Checks a pass's pixels and strides, and that `target` has none yet. */
InkStatus api_read_pixels(const InkOutput *output, int64_t channels, int width, Output *target,
                          InkError *error);

InkStatus api_require(const void *pointer, const char *name, InkError *error);
#define REQUIRE(pointer, error) TRY(api_require(pointer, #pointer, error))

#endif
