#include "fbx/transform.h"

static const char *const orders[] = {"XYZ", "XZY", "YZX", "YXZ", "ZXY", "ZYX"};

void rotation_from_degrees(const float *angles, int order, versor rotation)
{
    glm_quat_identity(rotation);
    for (const char *letter = orders[order]; *letter; letter++) {
        int axis = *letter - 'X';
        double half = angles[axis] * GLM_PI / 360;
        versor turn = {0, 0, 0, (float)cos(half)}, so_far;
        turn[axis] = (float)sin(half);
        glm_quat_copy(rotation, so_far);
        glm_quat_mul(turn, so_far, rotation);
    }
}

Transform transform_of(const Object *model)
{
    Transform transform = {.scale = {1, 1, 1}};
    property_vector(model, "Lcl Translation", transform.translation);
    property_vector(model, "Lcl Rotation", transform.angles);
    property_vector(model, "Lcl Scaling", transform.scale);
    property_vector(model, "RotationOffset", transform.rotation_offset);
    property_vector(model, "RotationPivot", transform.rotation_pivot);
    property_vector(model, "ScalingOffset", transform.scaling_offset);
    property_vector(model, "ScalingPivot", transform.scaling_pivot);
    vec3 before = {0}, after = {0};
    if (property_number(model, "RotationActive", 1) != 0 &&
        property_number(model, "RotationSpaceForLimitOnly", 0) == 0) {
        property_vector(model, "PreRotation", before);
        property_vector(model, "PostRotation", after);
        transform.order = property_choice(model, "RotationOrder", COUNT_OF(orders), 0);
    }
    rotation_from_degrees(before, 0, transform.before);
    rotation_from_degrees(after, 0, transform.after);
    glm_quat_conjugate(transform.after, transform.after);
    return transform;
}

/* T Roff Rp Rpre R Rpost^-1 Rp^-1 Soff Sp S Sp^-1, in which the pivots change only the translation.
 */
Placement transform_placement(Transform transform, versor layered)
{
    Placement placement;
    versor own, a, b;
    rotation_from_degrees(transform.angles, transform.order, own);
    glm_quat_mul(transform.before, own, a);
    glm_quat_mul(a, layered, b);
    glm_quat_mul(b, transform.after, placement.rotation);
    glm_vec3_copy(transform.scale, placement.scale);
    vec3 inner;
    for (int i = 0; i < 3; i++)
        inner[i] = transform.scaling_offset[i] - transform.rotation_pivot[i] +
                   transform.scaling_pivot[i] * (1 - transform.scale[i]);
    glm_quat_rotatev(placement.rotation, inner, inner);
    for (int i = 0; i < 3; i++)
        placement.translation[i] = transform.translation[i] + transform.rotation_offset[i] +
                                   (transform.rotation_pivot[i] + inner[i]);
    return placement;
}

Placement geometric_placement(const Object *model)
{
    Placement placement = {.scale = {1, 1, 1}};
    vec3 angles = {0};
    property_vector(model, "GeometricTranslation", placement.translation);
    property_vector(model, "GeometricRotation", angles);
    property_vector(model, "GeometricScaling", placement.scale);
    rotation_from_degrees(angles, 0, placement.rotation);
    return placement;
}
