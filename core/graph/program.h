/* A graph as the kernel runs it: a flat list of instructions on registers of one number each. */
#ifndef CORE_GRAPH_PROGRAM_H
#define CORE_GRAPH_PROGRAM_H

#include "core/scene/texture.h"
#include "core/settings/operations.h"

enum { MAX_REGISTERS = 4096 }; /* they lie on the stack */

/* Some operations take numbers that the compiler adds after their own. An image: the change of u
 * and v to the next pixel, then to the next row. A bump: its height at those two places. */
enum { IMAGE_INPUTS = 3, IMAGE_FOOTPRINT = 4, BUMP_INPUTS = 6, BUMP_NEIGHBOURS = 2 };

/* The choices that an image has beyond InkWrap and InkFilter. */
enum { WRAP_LONGITUDE = INK_WRAP_CLIP + 1, FILTER_CUBIC = INK_FILTER_NEAREST + 1 };

/* Set by the compiler on diffuse_light: as if the surface faced each light, with no shadow. */
enum { OPTION_FULLY_LIT = 0 };

typedef struct Instruction {
    uint16_t operation;
    uint8_t input_count, output_count;
    uint8_t options[MAX_OPTIONS];
    uint32_t wanted; /* a bit for each output that is read */
    uint32_t stop_count;
    const float *stops;     /* the graph's own */
    uint64_t name;          /* the hash of a name, or the id of a texture */
    const Texture *texture; /* looked up at each commit; NULL if it is gone */
} Instruction;

typedef struct Operand {
    int32_t slot; /* a register, or -1 for the constant */
    float constant;
} Operand;

typedef struct Program {
    LIST(Instruction) instructions;
    /* For each instruction its inputs, then its wanted outputs. After them all, the results. */
    LIST(Operand) operands;
    uint32_t register_count, result_count;
    unsigned traits; /* of all its operations; OP_SLOPES only if a change between pixels is read */
    unsigned feeds; /* a bit for each Feed among the results. They come in that order, three each */
} Program;

/* A point on a triangle, in world space. */
typedef struct SurfacePoint {
    vec3s position, normal;
    int32_t primitive;
    float u, v;
} SurfacePoint;

struct Shader;
struct Stage;

/* What a commit needs of the kernel. It is the baseline kernel's, on every machine. */
typedef struct NodeMachine {
    /* Runs an operation that does not vary. */
    void (*fold)(const Instruction *instruction, const float *in, float *out);
    /* Runs a world's program in `count` directions, `spacing` radians apart. */
    void (*sample_world)(const Program *program, const vec3s *directions, size_t count,
                         float spacing, vec3s *colors);
    /* Finds what a shader emits at points of one instance, or else its alpha there. */
    void (*sample_surface)(const struct Stage *stage, int32_t instance, const struct Shader *shader,
                           bool for_alpha, const SurfacePoint *samples, size_t count,
                           vec3s *colors);
} NodeMachine;

#endif
