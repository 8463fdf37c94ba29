/* Makes what the library depends on fail. The linker sends its calls through faults.c. */
#ifndef TESTS_C_FAULTS_H
#define TESTS_C_FAULTS_H

#include <stdatomic.h>
#include <stdbool.h>

typedef struct Fault {
    atomic_long countdown;
    atomic_bool struck;
    bool lasting; /* every call after the one that fails does so too */
} Fault;

extern Fault scene_memory_fault;  /* a scene's own allocator */
extern Fault malloc_fault;        /* styles, which have none */
extern Fault embree_memory_fault; /* within Embree, through its memory monitor */
extern Fault thread_fault;
/* If not NULL, replaces the settings that Embree is started with. */
extern const char *embree_config;

/* The `nth` call from now fails, counting from 1. */
void fault_arm(Fault *fault, long nth);
/* Returns whether it struck. */
bool fault_disarm(Fault *fault);
bool fault_strikes(Fault *fault);

#endif
