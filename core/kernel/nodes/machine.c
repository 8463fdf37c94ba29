#include "core/kernel/nodes/machine.h"

#include "core/kernel/nodes/arithmetic.h"
#include "core/kernel/nodes/colors.h"
#include "core/kernel/nodes/image.h"
#include "core/kernel/nodes/inputs.h"
#include "core/kernel/nodes/normals.h"
#include "core/kernel/nodes/run.h"
#include "core/kernel/patterns/patterns.h"

/* No light or colour overflows when it is multiplied by this. */
#define LARGEST_RESULT 1e9f

#define TRACED(name)                                                                               \
    OP(name)                                                                                       \
    {                                                                                              \
        call->trace(call, in, out);                                                                \
    }
TRACED(diffuse_light)
TRACED(glossy_light)
TRACED(occlusion)
TRACED(raycast)

/* The compiler does these itself. */
#define op_combine NULL
#define op_separate NULL

static OperationFunction *const functions[OPERATION_COUNT] = {
#define OPERATION(name, ...) op_##name,
#include "core/settings/operations.def"
#undef OPERATION
};

INLINE vfloat read_operand(const Operand *operand, const vfloat *registers)
{
    return operand->slot < 0 ? splat(operand->constant) : registers[operand->slot];
}

INLINE vfloat tamed(vfloat value)
{
    /* NOLINTNEXTLINE(misc-redundant-expression): false for NaN */
    return only(value == value, clamp(value, -LARGEST_RESULT, LARGEST_RESULT));
}

void run_program(const Program *program, Call *call, vvec *results)
{
    vfloat registers[program->register_count + 1], in[MAX_NUMBERS], out[MAX_NUMBERS];
    const Operand *operand = program->operands.items;
    for (size_t i = 0; i < program->instructions.count; i++) {
        const Instruction *instruction = call->instruction = &program->instructions.items[i];
        for (int k = 0; k < instruction->input_count; k++)
            in[k] = read_operand(operand++, registers);
        if (instruction->output_count == 1) {
            functions[instruction->operation](call, in, &registers[operand++->slot]);
            continue;
        }
        functions[instruction->operation](call, in, out);
        FOR_EACH_LANE (k, instruction->wanted)
            registers[operand++->slot] = out[k];
    }
    for (uint32_t i = 0; i < program->result_count; i++, operand += 3)
        results[i] = (vvec){tamed(read_operand(operand, registers)),
                            tamed(read_operand(operand + 1, registers)),
                            tamed(read_operand(operand + 2, registers))};
}

#if LANES == 4
#include "core/kernel/nodes/surface_samples.h"

static void fold(const Instruction *instruction, const float *given, float *found)
{
    vfloat in[MAX_NUMBERS], out[MAX_NUMBERS];
    for (int i = 0; i < instruction->input_count; i++)
        in[i] = splat(given[i]);
    functions[instruction->operation](&(Call){splat_int(-1), instruction}, in, out);
    for (int i = 0; i < instruction->output_count; i++)
        found[i] = out[i][0];
}

static void sample_world(const Program *program, const vec3s *directions, size_t count,
                         float spacing, vec3s *colors)
{
    for (size_t first = 0; first < count; first += LANES) {
        vvec direction = {0}, color = {0};
        const vint lanes = lane_numbers() < (int32_t)(count - first);
        FOR_EACH_LANE (lane, lane_bits(lanes))
            set_lane3(&direction, lane, directions[first + lane]);
        Surface s = surface_at_end(direction, direction, splat(FARTHEST), lanes);
        /* Steps that run along a parallel and a meridian about either axis would stretch at its
         * poles; any two that are square to each other serve. */
        const vvec aside = unit(cross(direction, splat3((vec3s){{0.48f, 0.6f, 0.64f}})));
        s.dp_dx = scale(aside, splat(spacing));
        s.dp_dy = cross(direction, s.dp_dx);
        run_program(program, &(Call){lanes, .surface = &s}, &color);
        FOR_EACH_LANE (lane, lane_bits(lanes))
            colors[first + lane] = lane3(color, lane);
    }
}

const NodeMachine node_machine = {fold, sample_world, sample_surface};
#endif
