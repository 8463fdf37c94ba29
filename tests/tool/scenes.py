"""Builds small glTF files whose pictures can be worked out by hand."""

import base64
import json
import struct

import numpy as np
from images import write_image

COMPONENTS = {"i1": 5120, "u1": 5121, "i2": 5122, "u2": 5123, "u4": 5125, "f4": 5126}
SHAPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}

# A unit square that faces +Z, with glTF's UVs: v runs downwards.
SQUARE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]], "f4")
SQUARE_UVS = np.array([[0, 1], [1, 1], [1, 0], [0, 0]], "f4")
SQUARE_INDICES = [0, 1, 2, 0, 2, 3]

CUBE = np.array([[x, y, z] for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)], "f4")
CUBE_FACES = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
CUBE_INDICES = [face[i] for face in CUBE_FACES for i in SQUARE_INDICES]


class Scene:
    def __init__(self):
        self.json = {"asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": []}]}
        self.binary = b""

    def add(self, kind, **fields):
        self.json.setdefault(kind, []).append(fields)
        return len(self.json[kind]) - 1

    def view(self, data, **fields):
        offset = len(self.binary)
        self.binary += data + bytes(-len(data) % 4)
        return self.add("bufferViews", buffer=0, byteOffset=offset, byteLength=len(data), **fields)

    def accessor(self, values, dtype="f4", **fields):
        array = np.array(values, dtype).reshape(len(values), -1)
        return self.add(
            "accessors",
            bufferView=self.view(array.tobytes()),
            componentType=COMPONENTS[dtype],
            count=len(array),
            type=SHAPES[array.shape[1]],
            **fields,
        )

    def primitive(self, positions=SQUARE, indices=SQUARE_INDICES, attributes=(), **fields):
        fields["attributes"] = {"POSITION": self.accessor(positions), **dict(attributes)}
        if indices is not None:
            fields["indices"] = self.accessor(indices, "u2")
        return fields

    def mesh(self, *arguments, **fields):
        return self.add("meshes", primitives=[self.primitive(*arguments, **fields)])

    def node(self, root=True, **fields):
        index = self.add("nodes", **fields)
        if root:
            self.json["scenes"][0]["nodes"].append(index)
        return index

    def material(self, color=(1, 1, 1, 1), texture=None, **fields):
        surface = {"baseColorFactor": list(color), "metallicFactor": 0}
        if texture is not None:
            surface["baseColorTexture"] = texture
        return self.add("materials", pbrMetallicRoughness=surface, **fields)

    def texture(self, sampler=(), **image):
        """Unfiltered, so that each texel is a flat square."""
        sampler = self.add("samplers", magFilter=9728, **dict(sampler))
        return {"index": self.add("textures", source=self.add("images", **image), sampler=sampler)}

    def square(self, x=0, y=0, z=0, name="square", **fields):
        attributes = {"TEXCOORD_0": self.accessor(SQUARE_UVS), **fields.pop("attributes", {})}
        mesh = self.mesh(attributes=attributes, **fields)
        return self.node(name=name, mesh=mesh, translation=[x, y, z])

    def plan_camera(self):
        """Sees x and y from 0 to 4, from z = 10."""
        lens = {"xmag": 2, "ymag": 2, "znear": 0.1, "zfar": 100}
        camera = self.add("cameras", type="orthographic", orthographic=lens)
        return self.node(name="plan", camera=camera, translation=[2, 2, 10])

    def light(self, light, **fields):
        extension = self.json.setdefault("extensions", {})
        lights = extension.setdefault("KHR_lights_punctual", {"lights": []})["lights"]
        lights.append(light)
        return self.node(extensions={"KHR_lights_punctual": {"light": len(lights) - 1}}, **fields)

    def clip(self, name, *tracks):
        """Each track is (node, path, interpolation, times, values)."""
        samplers = [
            {"interpolation": way, "input": self.accessor(times), "output": self.accessor(values)}
            for _, _, way, times, values in tracks
        ]
        channels = [
            {"sampler": i, "target": {"node": node, "path": path}}
            for i, (node, path, *_) in enumerate(tracks)
        ]
        return self.add("animations", name=name, samplers=samplers, channels=channels)

    def text(self, uri=None):
        if uri is None:
            uri = "data:application/octet-stream;base64," + base64.b64encode(self.binary).decode()
        buffers = [{"uri": uri, "byteLength": len(self.binary)}]
        return json.dumps({**self.json, "buffers": buffers}, indent=1, ensure_ascii=False)

    def glb(self):
        text = json.dumps({**self.json, "buffers": [{"byteLength": len(self.binary)}]}).encode()
        text += b" " * (-len(text) % 4)
        body = struct.pack("<I4s", len(text), b"JSON") + text
        body += struct.pack("<I4s", len(self.binary), b"BIN") + self.binary
        return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body

    def save(self, path):
        path.write_bytes(self.text().encode() if path.suffix == ".gltf" else self.glb())
        return path


def cube_scene(scale=(1, 1, 1), translation=(0, 0, 0)):
    scene = Scene()
    mesh = scene.mesh(CUBE, CUBE_INDICES, material=scene.material((0.8, 0.3, 0.1, 1), name="clay"))
    scene.node(name="cube", mesh=mesh, scale=list(scale), translation=list(translation))
    return scene


def grove_scene(folder):
    """Instances of cut-out leaves, a blended veil and a cube, which all shadow a floor."""
    scene, random = cube_scene((0.5,) * 3, (0, 0.5, 0)), np.random.default_rng(1)
    scene.node(mesh=0, scale=[3, 0.05, 3], translation=[0, -0.05, 0])
    y, x = np.mgrid[-1:1:32j, -1:1:32j]
    uvs = {"TEXCOORD_0": scene.accessor(SQUARE_UVS)}
    for name, mode, count in (("leaf", "MASK", 40), ("veil", "BLEND", 3)):
        alpha = np.clip(1.4 - 1.2 * np.hypot(x, y), 0, 1)
        write_image(folder / f"{name}.png", np.stack([x * x, 0 * x + 0.8, y * y, alpha], -1))
        texture = {"index": scene.add("textures", source=scene.add("images", uri=f"{name}.png"))}
        material = scene.material(texture=texture, name=name, alphaMode=mode, doubleSided=True)
        turns = random.normal(size=(count, 4))
        places = {
            "TRANSLATION": scene.accessor(random.uniform((-2, 1, -2), (2, 2, 2), (count, 3))),
            "ROTATION": scene.accessor(turns / np.linalg.norm(turns, axis=1, keepdims=True)),
        }
        scene.node(
            mesh=scene.mesh(attributes=uvs, material=material),
            extensions={"EXT_mesh_gpu_instancing": {"attributes": places}},
        )
    return scene


def sliding_scene():
    """A square that moves one unit along x each second, for three seconds."""
    scene = Scene()
    scene.plan_camera()
    track = (scene.square(), "translation", "LINEAR", [0, 3], [[0, 0, 0], [3, 0, 0]])
    scene.clip("slide", track)
    return scene


def busy_scene():
    """A little of everything that the reader handles."""
    scene = sliding_scene()
    texture = scene.texture({"wrapS": 33071}, bufferView=scene.view(b"not an image"))
    texture["extensions"] = {"KHR_texture_transform": {"rotation": 1, "scale": [2, 2]}}
    extensions = {
        "KHR_materials_transmission": {"transmissionFactor": 0.5},
        "KHR_materials_pbrSpecularGlossiness": {"diffuseTexture": texture},
    }
    material = scene.material(alphaMode="MASK", emissiveFactor=[1, 0, 0], extensions=extensions)
    sparse = {
        "count": 1,
        "indices": {"bufferView": scene.view(b"\2"), "componentType": 5121},
        "values": {"bufferView": scene.view(SQUARE[2].tobytes())},
    }
    target = scene.add("accessors", componentType=5126, count=4, type="VEC3", sparse=sparse)
    attributes = {
        "NORMAL": scene.accessor([[0, 0, 127]] * 4, "i1", normalized=True),
        "JOINTS_0": scene.accessor([[0, 1, 0, 0]] * 4, "u1"),
        "WEIGHTS_0": scene.accessor([[0.5, 0.5, 0, 0]] * 4),
        "COLOR_0": scene.accessor([[1, 0, 0]] * 4),
    }
    part = scene.primitive(attributes=attributes, material=material, targets=[{"POSITION": target}])
    mesh = scene.add("meshes", primitives=[part, part, scene.primitive(mode=5)], weights=[0.5])
    tip = scene.node(root=False, matrix=np.eye(4).ravel().tolist())
    joints = [scene.node(children=[tip], rotation=[0, 0, 0, 1]), tip]
    binds = scene.accessor([np.eye(4).ravel()] * 2)
    body = scene.node(mesh=mesh, skin=scene.add("skins", joints=joints, inverseBindMatrices=binds))
    places = {"TRANSLATION": scene.accessor(SQUARE), "SCALE": scene.accessor(SQUARE + 1)}
    scene.node(
        mesh=mesh, weights=[1], extensions={"EXT_mesh_gpu_instancing": {"attributes": places}}
    )
    scene.light({"type": "spot", "range": 9, "spot": {"outerConeAngle": 1}}, translation=[0, 0, 3])
    scene.clip(
        "wave",
        (body, "weights", "CUBICSPLINE", [0, 1], [0, 0, 1, 1, 1, 0]),
        (joints[0], "rotation", "STEP", [0, 1], [[0, 0, 0, 1], [0, 1, 0, 0]]),
    )
    return scene
