#include "imported/convert.h"

#include <string.h>

void convert_matrix(const struct aiMatrix4x4 *source, mat4 matrix)
{
    memcpy(matrix, source, sizeof(mat4));
    glm_mat4_transpose(matrix);
}

int number_of(const json_t *numbers, const char *name)
{
    const json_t *number = json_object_get(numbers, name);
    return number ? (int)json_integer_value(number) : NONE;
}
