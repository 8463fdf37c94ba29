/* Scenes made from a seed, with settings drawn from the whole parameter table. */
#ifndef TESTS_C_RANDOM_SCENE_H
#define TESTS_C_RANDOM_SCENE_H

#include "tests/c/fixture.h"

void random_seed(int seed);
uint32_t random_below(uint32_t limit);
/* Both draw on the seed. The first fills the fixture's scene. */
void random_scene(void);
InkCamera random_camera(void);

#endif
