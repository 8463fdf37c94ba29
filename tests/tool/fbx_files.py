"""Writes FBX as text, as Maya and 3ds Max spell it."""

import struct

import numpy as np
from scenes import SQUARE

TICKS = 46186158000
LINEAR, CONSTANT, CUBIC = 0x4, 0x2, 0x408


def array(name, values):
    values = np.ravel(values).tolist()
    return f"{name}: *{len(values)} {{\na: {','.join(map(str, values))}\n}}\n"


def properties(values):
    lines = []
    for name, value in values.items():
        text = f'"{value}"' if isinstance(value, str) else ",".join(map(str, np.ravel(value)))
        lines.append(f'P: "{name}", "", "", "A", {text}\n')
    return f"Properties70: {{\n{''.join(lines)}}}\n"


def layer(kind, mapping, **arrays):
    body = "".join(array(name, values) for name, values in arrays.items())
    reference = "IndexToDirect" if len(arrays) > 1 else "Direct"
    return (
        f'LayerElement{kind}: 0 {{\nMappingInformationType: "{mapping}"\n'
        f'ReferenceInformationType: "{reference}"\n{body}}}\n'
    )


class Fbx:
    def __init__(self):
        self.objects, self.connections = [], []

    def add(self, kind, name="", subtype="", values=(), body="", to=None, slot=None):
        number = len(self.objects) + 1
        head = f'{kind}: {number}, "{kind}::{name}", "{subtype}"'
        self.objects.append(f"{head} {{\n{properties(dict(values))}{body}}}\n")
        if to is not None:
            self.connect(number, to, slot)
        return number

    def connect(self, source, target, slot=None):
        self.connections.append(
            f'C: "OP",{source},{target}, "{slot}"\n' if slot else f'C: "OO",{source},{target}\n'
        )

    def model(self, name="model", values=(), parent=0, subtype="Null"):
        return self.add("Model", name, subtype, {"InheritType": 1, **dict(values)}, to=parent)

    def geometry(self, model, points=SQUARE, faces=None, body=""):
        faces = faces or [range(len(points))]
        corners = [n for face in faces for n in (*face[:-1], ~face[-1])]
        body = array("Vertices", points) + array("PolygonVertexIndex", corners) + body
        body += layer("UV", "ByVertice", UV=np.array(points)[:, :2])
        return self.add("Geometry", "", "Mesh", body=body, to=model)

    def square(self, name="square", x=0, y=0, values=(), parent=0):
        model = self.model(name, {"Lcl Translation": (x, y, 0), **dict(values)}, parent, "Mesh")
        self.geometry(model)
        return model

    def texture(self, material, slot, path, values=(), content=None):
        names = f'FileName: "C:/maps/{path}"\nRelativeFilename: "{path}"\n'
        texture = self.add("Texture", path, "", values, names, material, slot)
        self.add("Video", path, "Clip", (), names + f'Content: ,\n"{content or ""}"\n', texture)

    def take(self, name="take", start=0, stop=1):
        """Returns its first layer."""
        span = {"LocalStart": start * TICKS, "LocalStop": stop * TICKS}
        self.stack = self.add("AnimationStack", name, "", span)
        return self.add("AnimationLayer", to=self.stack)

    def animate(self, layer, target, slot, keys, way=LINEAR, slopes=(0, 0), reaches=0, body=""):
        """`keys` has a value, or three, for each time in seconds."""
        curves = self.add("AnimationCurveNode", to=layer)
        self.connect(curves, target, slot)
        values = np.array(list(keys.values()), float).reshape(len(keys), -1)
        bits = struct.unpack("2i", struct.pack("2f", *slopes))
        for axis, column in zip("XYZ" if values.shape[1] > 1 else [slot], values.T, strict=True):
            text = array("KeyTime", [round(time * TICKS) for time in keys])
            text += array("KeyValueFloat", column) + array("KeyAttrFlags", [way])
            text += array("KeyAttrDataFloat", [*bits, reaches, 0])
            text += array("KeyAttrRefCount", [len(keys)]) + body
            self.add("AnimationCurve", body=text, to=curves, slot=f"d|{axis}")

    def text(self, version=7500):
        return (
            f"; FBX project file\nFBXHeaderExtension: {{\nFBXVersion: {version}\n}}\n"
            f"Objects: {{\n{''.join(self.objects)}}}\n"
            f"Connections: {{\n{''.join(self.connections)}}}\n"
        )

    def save(self, path):
        path.write_text(self.text())
        return path


def busy_fbx():
    """A little of everything that the reader handles."""
    fbx = Fbx()
    base = fbx.take()
    bone = fbx.model("bone", {"PreRotation": (0, 0, 90), "InheritType": 2}, fbx.model("rock_LOD0"))
    body = fbx.model("body", {"GeometricScaling": (-1, 1, 1)}, subtype="Mesh")
    layers = layer("Material", "AllSame", Materials=[0])
    layers += layer("Color", "ByPolygon", Colors=[1, 0, 0, 1], ColorIndex=[0])
    geometry = fbx.geometry(body, [*SQUARE, (0.5, 0.5, 0)], body=layers)
    fbx.texture(fbx.add("Material", to=body), "Shininess", "a.png", {"UVSwap": 1}, "AAAA")
    skin = fbx.add("Deformer", "", "Skin", body='SkinningType: "DualQuaternion"\n', to=geometry)
    weights = array("Indexes", [0, 1]) + array("Weights", [1, 0.5])
    fbx.connect(bone, fbx.add("Deformer", "", "Cluster", body=weights, to=skin))
    shapes = fbx.add("Deformer", "", "BlendShape", to=geometry)
    slider = fbx.add(
        "Deformer", "", "BlendShapeChannel", body=array("FullWeights", [50]), to=shapes
    )
    fbx.add(
        "Geometry", "", "Shape", body=array("Indexes", [1]) + array("Vertices", [1] * 3), to=slider
    )
    for kind in ("Camera", "Light"):
        fbx.add("NodeAttribute", "", kind, {"LightType": 2}, to=(model := fbx.model(kind)))
        fbx.connect(bone, model, "LookAtProperty")
    fbx.animate(base, slider, "DeformPercent", {0: 0, 1: 100}, CUBIC)
    fbx.animate(base, body, "Visibility", {0: 1, 1: 0}, CONSTANT)
    fbx.animate(fbx.add("AnimationLayer", to=fbx.stack), bone, "Lcl Rotation", {0: (0, 9, 0)})
    return fbx
