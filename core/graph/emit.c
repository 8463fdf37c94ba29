#include "core/graph/emit.h"

typedef struct Life {
    uint32_t reads; /* still to come */
    int32_t slot;
} Life;

typedef struct Emitter {
    Program *program;
    const Dag *dag;
    Life *lives; /* of each scalar */
    LIST(int32_t) free_slots;
} Emitter;

void program_free(const Memory *memory, Program *program)
{
    memory_free(memory, program->instructions.items);
    memory_free(memory, program->operands.items);
    *program = (Program){0};
}

static uint32_t wanted_outputs(const Emitter *emitter, const Expression *expression)
{
    uint32_t wanted = 0;
    for (int i = 0; i < expression->instruction.output_count; i++)
        wanted |= (uint32_t)(emitter->lives[expression->first_output + i].reads > 0) << i;
    return wanted;
}

/* Counts the reads of each number, and makes room for the program. */
static bool plan(Emitter *emitter, const Triple *results, size_t count)
{
    const Dag *dag = emitter->dag;
    size_t instructions = 0, operands = 3 * count;
    for (size_t i = 0; i < 3 * count; i++)
        emitter->lives[results[i / 3].part[i % 3]].reads++;
    for (size_t i = dag->expressions.count; i-- > 0;) {
        const Expression *expression = &dag->expressions.items[i];
        const uint32_t wanted = wanted_outputs(emitter, expression);
        if (!wanted)
            continue;
        for (int k = 0; k < expression->instruction.input_count; k++)
            emitter->lives[inputs_of(dag, expression)[k]].reads++;
        instructions++;
        operands += expression->instruction.input_count + (size_t)__builtin_popcount(wanted);
    }
    return LIST_RESERVE(dag->memory, emitter->program->instructions, instructions) &&
           LIST_RESERVE(dag->memory, emitter->program->operands, operands) &&
           LIST_RESERVE(dag->memory, emitter->free_slots, operands);
}

static void add_operand(Emitter *emitter, Operand operand)
{
    emitter->program->operands.items[emitter->program->operands.count++] = operand;
}

static void add_read(Emitter *emitter, Ref ref)
{
    const Scalar *scalar = &emitter->dag->scalars.items[ref];
    Life *life = &emitter->lives[ref];
    add_operand(emitter, (Operand){scalar->expression < 0 ? -1 : life->slot, scalar->constant});
    if (scalar->expression >= 0 && --life->reads == 0)
        emitter->free_slots.items[emitter->free_slots.count++] = life->slot;
}

static void add_instruction(Emitter *emitter, const Expression *expression, uint32_t wanted)
{
    Program *program = emitter->program;
    Instruction instruction = expression->instruction;
    instruction.wanted = wanted;
    program->instructions.items[program->instructions.count++] = instruction;
    const unsigned traits = operation_table[instruction.operation].traits;
    const bool slopes = (traits & OP_SLOPES && wanted >> instruction.output_count / 3) ||
                        instruction.operation == OP_bump;
    program->traits |= (traits & ~(unsigned)OP_SLOPES) | (slopes ? OP_SLOPES : 0);
    for (int i = 0; i < instruction.input_count; i++)
        add_read(emitter, inputs_of(emitter->dag, expression)[i]);
    for (int i = 0; i < instruction.output_count; i++) {
        if (!(wanted >> i & 1))
            continue;
        Life *life = &emitter->lives[expression->first_output + i];
        life->slot = emitter->free_slots.count
                         ? emitter->free_slots.items[--emitter->free_slots.count]
                         : (int32_t)program->register_count++;
        add_operand(emitter, (Operand){life->slot});
    }
}

void program_emit(Program *program, Dag *dag, const Triple *results, size_t count)
{
    if (!count || dag->status != INK_OK)
        return;
    Emitter emitter = {program, dag, memory_zeroed(dag->memory, dag->scalars.count, sizeof(Life))};
    if (emitter.lives && plan(&emitter, results, count)) {
        for (size_t i = 0; i < dag->expressions.count; i++) {
            const uint32_t wanted = wanted_outputs(&emitter, &dag->expressions.items[i]);
            if (wanted)
                add_instruction(&emitter, &dag->expressions.items[i], wanted);
        }
        for (size_t i = 0; i < 3 * count; i++)
            add_read(&emitter, results[i / 3].part[i % 3]);
        program->result_count = (uint32_t)count;
        if (program->register_count > MAX_REGISTERS)
            dag->status = INK_ERROR_LIMIT;
    } else {
        dag->status = INK_ERROR_MEMORY;
    }
    memory_free(dag->memory, emitter.lives);
    memory_free(dag->memory, emitter.free_slots.items);
}
