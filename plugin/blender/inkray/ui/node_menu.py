"""Blender's Add menu hides most shaders from other engines. This has those that Inkray reads."""

import bpy

from ..loader import ENGINE

NODES = (
    "OutputMaterial BsdfPrincipled BsdfDiffuse BsdfToon BsdfGlossy BsdfAnisotropic BsdfGlass "
    "BsdfTransparent Emission MixShader AddShader ShaderToRGB Holdout OutputAOV OutputLight "
    "OutputWorld Background"
)


class INKRAY_MT_add_node(bpy.types.Menu):
    bl_label = "Inkray"

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.operator_context = "INVOKE_DEFAULT"
        for name in NODES.split():
            if node := getattr(bpy.types, f"ShaderNode{name}", None):
                button = self.layout.operator("node.add_node", text=node.bl_rna.name)
                button.type, button.use_transform = node.__name__, True


def draw_entry(menu: bpy.types.Menu, context: bpy.types.Context) -> None:
    if context.engine == ENGINE and context.space_data.tree_type == "ShaderNodeTree":
        menu.layout.menu(INKRAY_MT_add_node.__name__)
