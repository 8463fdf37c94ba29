"""The nodes that read the point, its object, the camera and the scene.

Attributes have the names that read/mesh_attributes.py and read/object_attributes.py know.
"""

import bpy

from ..read import object_attributes
from .builder import Builder
from .values import HALF, ONE, TWO, ZERO, Value, nth, number, vector
from .vectors import facing_sign, from_world, reflected
from .walk import Node, translates


def _scalar(g: Builder, name: str) -> Value:
    return g.add("separate", g.attribute(name))


def _object_space(n: Node) -> Value:
    g, other = n.graph, n.node.object
    if other is None:
        return from_world(g, "OBJECT", "POINT", g.add("position"))
    g.reads_scene = True
    columns = other.matrix_world.inverted_safe().transposed()
    return g.transformed([vector(column) for column in columns], g.add("position"))


@translates("ShaderNodeTexCoord")
def texture_coordinate(n: Node, output: str) -> Value:
    g = n.graph
    if output in ("Generated", "UV") and n.node.from_instancer:
        return g.attribute(f"instance.{output.lower()}")
    if output == "Generated":
        return g.generated()
    if output == "UV":
        return g.uv()
    if output == "Object":
        return _object_space(n)
    if output == "Normal":
        return g.add("normalize", from_world(g, "OBJECT", "NORMAL", g.normal))
    if output == "Camera":
        return from_world(g, "CAMERA", "VECTOR" if g.is_world else "POINT", g.add("position"))
    if output == "Window":
        x = g.add("window")
        return g.add("combine", x, nth(x, 1), ZERO)
    incoming = g.add("incoming")
    return incoming if g.is_world else reflected(g, g.negated(incoming), g.normal)


@translates("ShaderNodeUVMap")
def uv_map(n: Node, output: str) -> Value:
    return n.graph.attribute("instance.uv") if n.node.from_instancer else n.graph.uv(n.node.uv_map)


def _squared_up(g: Builder, local: Value) -> Value:
    """A direction of the object, as a tangent."""
    tangent = g.projected(g.columns("world_to_object", count=3), local)
    return g.add("cross", g.normal, g.add("normalize", g.add("cross", tangent, g.normal)))


def _radial_tangent(g: Builder, axis: str) -> Value:
    x, y, z = g.parts(g.add("subtract", g.generated(), HALF))
    parts = {
        "X": (ZERO, g.negated(z), y),
        "Y": (g.negated(z), ZERO, x),
        "Z": (g.negated(y), x, ZERO),
    }
    return _squared_up(g, g.add("combine", *parts[axis]))


@translates("ShaderNodeTangent")
def tangent(n: Node, output: str) -> Value:
    g = n.graph
    if n.node.direction_type == "RADIAL":
        return _radial_tangent(g, n.node.axis)
    return _squared_up(g, g.attribute(f"tangent:{n.node.uv_map}"))


_GEOMETRY = {
    "Position": "position",
    "True Normal": "face_normal",
    "Incoming": "incoming",
    "Backfacing": "backfacing",
}


@translates("ShaderNodeNewGeometry")
def geometry(n: Node, output: str) -> Value:
    g = n.graph
    if output == "Normal":
        return g.normal
    if output == "Tangent":
        curve = g.add("curve")
        return g.add("choose", curve, nth(curve, 2), _radial_tangent(g, "Z"))
    if output == "Parametric":
        u = g.add("barycentric")
        return g.add("combine", g.rest(g.plus(u, nth(u, 1))), u, ZERO)
    if output in _GEOMETRY:
        return g.add(_GEOMETRY[output])
    return _scalar(g, "pointiness" if output == "Pointiness" else "island")


def _attribute_output(g: Builder, value: Value, alpha: Value, output: str) -> Value:
    return alpha if output == "Alpha" else g.mean(value) if output == "Fac" else value


@translates("ShaderNodeAttribute")
def attribute(n: Node, output: str) -> Value:
    g, kind, name = n.graph, n.node.attribute_type, n.node.attribute_name
    if kind != "VIEW_LAYER":
        value = g.attribute(f"{kind.lower()}:{name}")
        return _attribute_output(g, value, nth(value, 1), output)
    g.reads_scene = True
    scene = g.depsgraph and g.depsgraph.scene_eval
    owners = (g.depsgraph.view_layer_eval, scene, scene.world) if g.depsgraph and scene else ()
    found = object_attributes.property_of(owners, name)
    return _attribute_output(g, vector(found), number(found[3]), output)


@translates("ShaderNodeVertexColor")
def color_attribute(n: Node, output: str) -> Value:
    value = n.graph.attribute(f"color:{n.node.layer_name}")
    return _attribute_output(n.graph, value, nth(value, 1), output)


@translates("ShaderNodeObjectInfo")
def object_info(n: Node, output: str) -> Value:
    g = n.graph
    if output == "Location":
        return g.columns("object_to_world")[3]
    if output == "Material Index":
        return number(getattr(g.owner, "pass_index", 0))
    if output in ("Color", "Alpha"):
        return nth(g.attribute("instance.color"), int(output == "Alpha"))
    return _scalar(g, "instance.random" if output == "Random" else "instance.index")


@translates("ShaderNodeParticleInfo")
def particle_info(n: Node, output: str) -> Value:
    return n.graph.attribute(f"particle.{output.lower().replace(' ', '_')}")


@translates("ShaderNodeHairInfo")
def curves_info(n: Node, output: str) -> Value:
    g = n.graph
    curve = g.add("curve")
    if output == "Tangent Normal":
        along, incoming = nth(curve, 2), g.add("incoming")
        across = g.add("subtract", incoming, g.times(along, g.add("dot", along, incoming)))
        return g.times(g.add("normalize", across), curve)
    if output in ("Is Strand", "Thickness"):
        return nth(curve, int(output == "Thickness"))
    return _scalar(g, f"curve.{output.lower()}")


@translates("ShaderNodePointInfo")
def point_info(n: Node, output: str) -> Value:
    g = n.graph
    if output == "Random":
        return _scalar(g, "point.random")
    radius, matrix = _scalar(g, "point.radius"), g.columns("object_to_world")
    if output == "Radius":
        return g.times(radius, g.add("length", g.transformed(matrix[:3], number(3**-0.5))))
    return g.add("choose", radius, g.transformed(matrix, g.attribute("point.position")), ZERO)


@translates("ShaderNodeCameraData")
def camera_data(n: Node, output: str) -> Value:
    g = n.graph
    offset = from_world(g, "CAMERA", "VECTOR" if g.is_world else "POINT", g.add("position"))
    if output == "View Z Depth":
        return g.parts(offset)[2]
    return g.add("normalize" if output == "View Vector" else "length", offset)


def _fresnel(g: Builder, cosine: Value, ior: Value) -> Value:
    return g.add("fresnel", cosine, g.add("power", ior, facing_sign(g)))


@translates("ShaderNodeFresnel")
def fresnel(n: Node, output: str) -> Value:
    g = n.graph
    cosine = g.add("dot", g.add("incoming"), n.normal())
    return _fresnel(g, cosine, g.add("maximum", n["IOR"], number(1e-5)))


@translates("ShaderNodeLayerWeight")
def layer_weight(n: Node, output: str) -> Value:
    g, blend = n.graph, n["Blend"]
    cosine = g.add("dot", g.add("incoming"), n.normal())
    room = g.add("maximum", g.rest(blend), number(1e-5))
    if output == "Fresnel":
        return _fresnel(g, cosine, g.add("divide", ONE, room))
    low = g.times(TWO, g.add("maximum", blend, ZERO))
    power = g.add("choose", g.add("less_than", blend, HALF), low, g.add("divide", HALF, room))
    return g.rest(g.add("power", g.add("absolute", cosine), power))


# The outputs of the library's `ray` that each is the sum of.
_RAY = {
    "Is Shadow Ray": (0,),
    "Is Diffuse Ray": (1,),
    "Is Glossy Ray": (2, 3),
    "Is Singular Ray": (2, 3),
    "Is Reflection Ray": (1, 2),
    "Is Transmission Ray": (3,),
    "Is Camera Ray": (0, 1, 2, 3),
    "Ray Length": (4,),
    "Ray Depth": (0, 1, 5, 6),
    "Diffuse Depth": (1,),
    "Glossy Depth": (5,),
    "Transmission Depth": (6,),
    "Transparent Depth": (7,),
}


@translates("ShaderNodeLightPath")
def light_path(n: Node, output: str) -> Value:
    g, total = n.graph, ZERO
    ray = g.add("ray")
    for index in _RAY.get(output, ()):
        total = g.plus(total, nth(ray, index))
    return g.rest(total) if output == "Is Camera Ray" else total


@translates("ShaderNodeLightFalloff")
def light_falloff(n: Node, output: str) -> Value:
    g = n.graph
    if isinstance(g.owner, bpy.types.SunLight):
        return n["Strength"]
    distance = nth(g.add("ray"), 4)
    squared = g.times(distance, distance)
    gain = {"Linear": distance, "Constant": squared}.get(output, ONE)
    smooth = n["Smooth"]
    if smooth != ZERO:
        smooth = g.add("maximum", smooth, ZERO)
        gain = g.times(gain, g.add("divide", squared, g.plus(smooth, squared)))
    return g.times(n["Strength"], gain)


@translates("ShaderNodeWireframe")
def wireframe(n: Node, output: str) -> Value:
    g = n.graph
    distance = g.add("edge_distance")
    size = g.times(n["Size"], nth(distance, 1) if n.node.use_pixel_size else ONE)
    return g.add("less_than", distance, g.times(g.add("absolute", size), HALF))


@translates("ShaderNodeAmbientOcclusion")
def ambient_occlusion(n: Node, output: str) -> Value:
    g, distance = n.graph, n["Distance"]
    side = g.option("occlusion", "side", "inside" if n.node.inside else "outside")
    among = g.option("occlusion", "of", "own" if n.node.only_local else "all")
    share = g.add("occlusion", side, among, n.normal(), distance)
    return g.times(share, n["Color"]) if output == "Color" else share


_HITS = ("Is Hit", "Self Hit", "Hit Distance", "Hit Position", "Hit Normal")


@translates("ShaderNodeRaycast")
def raycast(n: Node, output: str) -> Value:
    g = n.graph
    if output not in _HITS:
        g.approximate(n.node)
        return ZERO
    among = g.option("raycast", "of", "own" if n.node.only_local else "all")
    origin = n.linked("Position") or g.add("position")
    direction = n.normal("Direction")
    unit = g.add("length", direction)  # in which Cycles measures along the ray
    hit = g.add("raycast", among, origin, direction, g.times(n["Length"], unit))
    found = nth(hit, _HITS.index(output))
    return g.add("divide", found, unit) if output == "Hit Distance" else found


@translates("GeometryNodeInputSceneTime")
def scene_time(n: Node, output: str) -> Value:
    n.graph.reads_scene = True
    scene = n.graph.depsgraph.scene_eval if n.graph.depsgraph else bpy.context.scene
    seconds = scene.render.fps_base / scene.render.fps if output == "Seconds" else 1
    return number(scene.frame_current_final * seconds)
