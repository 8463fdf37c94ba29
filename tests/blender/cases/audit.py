"""Every property in Blender's own lists is obeyed, warned about, or has no meaning for Inkray.

One that a later Blender adds fails here until it has a place.
"""

import fnmatch
from operator import attrgetter

import bpy

from . import stage
from .stage import assign, primitive, scene

# Each of these is moved, and must change what goes to the library. "!" marks one that takes more
# than that, and has a case of its own.
OBEYED = {
    "Object": """
        visible_camera visible_shadow is_holdout is_shadow_catcher pass_index !color
        !material_slots !particle_systems
    """,
    "Light": """
        visible_diffuse visible_glossy !light_linking.*_collection data.type data.color data.energy
        data.exposure data.normalize data.use_temperature data.temperature !data.temperature_color
        data.diffuse_factor data.specular_factor data.use_custom_distance data.cutoff_distance
        data.use_shadow data.cycles.cast_shadow data.cycles.is_portal data.shadow_soft_size
        data.angle data.spot_size data.spot_blend data.shape data.size data.size_y data.spread
        !data.node_tree !data.use_nodes
    """,
    "World": """
        !color !node_tree !use_nodes light_settings.distance mist_settings.start mist_settings.depth
        mist_settings.falloff cycles_visibility.camera cycles_visibility.diffuse
        cycles_visibility.glossy cycles_visibility.transmission
    """,
    "Camera": """
        !type !sensor_* !angle* !lens clip_start clip_end ortho_scale shift_x shift_y
    """,
    "View layer": """
        !material_override !world_override !aovs !layer_collection use_solid use_sky use_strand
        use_pass_z use_pass_mist use_pass_position use_pass_normal use_pass_uv use_pass_*_index
        use_pass_shadow use_pass_ambient_occlusion use_pass_emit use_pass_environment
        use_pass_diffuse_color use_pass_cryptomatte_object use_pass_cryptomatte_material
        eevee.ambient_occlusion_distance cycles.denoising_store_passes
    """,
}

# Blender obeys these itself, before Inkray sees the scene or after it has drawn it.
BY_BLENDER = {
    "Object": """
        data type parent parent_* use_parent_final_indices track_axis up_axis location rotation_*
        scale dimensions delta_* matrix_* modifiers constraints vertex_groups pose field collision
        soft_body rigid_body* use_simulation_cache add_rest_position_attribute show_only_shape_key
        active_shape_key* hide_render show_instancer_for_render instance_* use_instance_*
        is_instancer is_from_* grease_pencil_modifiers shader_effects use_grease_pencil_lights
        lineart
    """,
    "View layer": "use objects use_grease_pencil use_pass_grease_pencil",
}

# Besides those in the add-on's two tables. Each is the switch, with what only counts under it.
WARNED = {
    "Camera": """
        dof.* stereo.* cycles.* cycles_custom* custom_* panorama_type fisheye_* latitude_*
        longitude_* central_cylindrical_*
    """,
    "Object": "cycles.*motion* cycles.dicing_rate",
    "View layer": "lightgroups use_motion_blur cycles.denoising_pass_*",
}

NO_MEANING = {
    "the editors and the viewport": {
        "Object": """
            mode bound_box use_camera_lock_parent active_material* lock_* face_maps empty_*
            image_user show_empty_* use_empty_image_alpha hide_viewport hide_select
            hide_surface_pick show_instancer_for_viewport display* show_bounds show_name show_axis
            show_texture_space show_wire show_all_edges show_transparent show_in_front pose_library
            use_shape_key_edit_mode use_dynamic_topology_sculpting use_mesh_mirror_*
            animation_visualization motion_path selection_sets active_selection_set
        """,
        "Light": "data.show_cone",
        "World": "mist_settings.use_mist",
        "Camera": """
            passepartout_alpha display_size show_limits show_mist show_passepartout show_safe_*
            show_name show_sensor show_background_images show_composition_* composition_guide_color
            background_images lens_unit
        """,
        "View layer": "active_* depsgraph has_export_collections",
    },
    "volumes, bounced light and light-group passes, none of which is drawn": {
        "Object": """
            visible_volume_scatter hide_probe_volume hide_probe_plane cycles.is_caustics_*
            lightgroup
        """,
        "Light": "data.volume_factor data.cycles.max_bounces data.cycles.is_caustics_light",
        "World": """
            lightgroup use_eevee_finite_volume cycles.volume_* cycles.homogeneous_volume
            cycles.max_bounces cycles.is_caustics_light cycles_visibility.scatter
            light_settings.ao_factor
        """,
        "View layer": "use_volumes",
    },
    "how another engine samples, culls or maps shadows": {
        "Object": "cycles.use_camera_cull cycles.use_distance_cull",
        "Light": """
            data.shadow_buffer_* data.shadow_cascade_* data.*contact_shadow*
            data.shadow_filter_radius
            data.shadow_maximum_resolution data.use_shadow_jitter data.shadow_jitter_overblur
            data.use_absolute_resolution data.cycles.use_multiple_importance_sampling
        """,
        "World": """
            probe_resolution sun_shadow_* use_sun_shadow_jitter cycles.sampling_method
            cycles.sample_map_resolution
        """,
        "View layer": "cycles.use_denoising use_pass_cryptomatte_accurate",
    },
    "Freestyle, whose place Inkray's lines take": {
        "View layer": "use_freestyle freestyle_settings"
    },
    "what neither Cycles nor EEVEE reads": {
        "Light": """
            data.distance data.falloff_* data.*_attenuation data.*_coefficient data.shadow_color
        """,
        "World": """
            mist_settings.intensity mist_settings.height light_settings.use_ambient_occlusion
            cycles_visibility.shadow
        """,
        "View layer": "use_ao use_pass_subsurface_*",
    },
    "the picture, which is always given": {"View layer": "use_pass_combined"},
}

GROUPS = ("cycles", "cycles_visibility", "eevee", "light_linking", "mist_settings")
GROUPS += ("light_settings", "dof", "stereo")
COMMON = {*bpy.types.ID.bl_rna.properties.keys(), "animation_data", "inkray"}


def paths_of(struct, prefix=""):
    for each in struct.properties:
        if each.identifier in GROUPS:
            yield from paths_of(each.fixed_type, f"{prefix}{each.identifier}.")
        elif each.identifier not in COMMON:
            yield prefix + each.identifier


def listed_paths():
    types = bpy.types
    lights = (types.PointLight, types.SunLight, types.SpotLight, types.AreaLight)
    of_object = set(paths_of(types.Object.bl_rna))
    return {
        "Object": of_object,
        "Light": {path for each in lights for path in paths_of(each.bl_rna, "data.")}
        | {"visible_diffuse", "visible_glossy"},
        "World": set(paths_of(types.World.bl_rna)),
        "Camera": set(paths_of(types.Camera.bl_rna)),
        "View layer": set(paths_of(types.ViewLayer.bl_rna)),
    }


def matching(paths, patterns):
    return {path for each in patterns.split() for path in fnmatch.filter(paths, each)}


def unplaced():
    found = []
    for kind, paths in listed_paths().items():
        tables = (OBEYED, BY_BLENDER, WARNED, *NO_MEANING.values())
        patterns = " ".join(table.get(kind, "") for table in tables).replace("!", "")
        placed = matching(paths, patterns)
        placed |= {each.path for each in stage.addon("read.ignored").SETTINGS.get(kind, ())}
        if kind == "View layer":
            placed |= stage.addon("render.foreign_passes").SWITCHES.keys()
        found += [f"{kind}: {path}" for path in sorted(paths - placed)]
    return found


def case_every_property_has_a_place():
    assert unplaced() == []


def case_a_new_property_has_none():
    bpy.types.World.use_rainbow = bpy.props.BoolProperty()
    try:
        assert unplaced() == ["World: use_rainbow"]
    finally:
        del bpy.types.World.use_rainbow


def owners():
    """Of each kind, those to try a property on."""
    scene().render.resolution_x = scene().render.resolution_y = 8
    stage.black_world()
    lamps = [stage.light(kind, 100, location=(0, 0, 1)) for kind in ("SPOT", "AREA", "SUN")]
    assign(lamps[1].data, shape="RECTANGLE", size_y=2)
    for lamp in lamps:
        assign(lamp.data, shadow_soft_size=0.1, use_custom_distance=True)
        if hasattr(lamp.data, "use_temperature"):
            lamp.data.use_temperature = True
    primitive("plane").is_shadow_catcher = True
    bpy.ops.object.curves_random_add()
    return {
        "Object": [primitive("plane")],
        "Light": lamps,
        "World": [scene().world],
        "Camera": [scene().camera.data],
        "View layer": [bpy.context.view_layer],
    }


def moved(candidates, path):
    """Yields once while the property is off its value, or not at all if this Blender lacks it."""
    group, _, name = path.rpartition(".")
    for owner in candidates:
        holder = getattr(owner, group, None) if "." not in group else attrgetter(group)(owner)
        holder = holder if group else owner
        if holder is None or not (rna := holder.bl_rna.properties.get(name)):
            continue
        value = getattr(holder, name)
        if rna.type == "BOOLEAN":
            other = not value
        elif rna.type == "ENUM":
            other = next(x.identifier for x in rna.enum_items if x.identifier != value)
        elif rna.type == "POINTER":
            other = bpy.data.collections.new("Linked")
        elif rna.is_array:
            value, other = tuple(value), [0.3] * rna.array_length
        else:
            other = value + 2 if rna.type == "INT" else value * 0.6 or 0.3
        setattr(holder, name, other)
        yield
        setattr(holder, name, value)
        return


def handed_over():
    """What a render gives the library and asks of it."""
    final = stage.addon("render.final")
    seen, real = [], final.render_frame

    def spy(engine, depsgraph, session, changes):
        snapshot = session.reader.read(depsgraph, changes)
        items = (*snapshot.objects.values(), *snapshot.lights.values())
        seen.extend((snapshot.settings, *(item.settings for item in items)))
        seen.append(stage.addon("read.cameras").of_render(engine, depsgraph, print))
        seen.append(
            stage.addon("render.passes").enabled(depsgraph.scene, depsgraph.view_layer_eval)
        )
        real(engine, depsgraph, session, changes)

    final.render_frame = spy
    try:
        bpy.ops.render.render()
    finally:
        final.render_frame = real
    assert seen
    return seen


def case_what_is_obeyed_reaches_the_library():
    things, count = owners(), 0
    before = handed_over()
    for kind, paths in listed_paths().items():
        for path in sorted(matching(paths, OBEYED[kind])):
            for _ in moved(things[kind][1:] if "portal" in path else things[kind], path):
                assert handed_over() != before, f"{kind}: {path}"
                count += 1
            assert handed_over() == before, f"{kind}: {path} was not put back"
    assert count > 50


def case_what_is_ignored_is_named():
    things, count = owners(), 0
    assert stage.render_warnings()[1] == []
    for kind, settings in stage.addon("read.ignored").SETTINGS.items():
        for setting in settings:
            if setting.path == "visible_camera" and bpy.app.version < (4, 0):
                continue  # no engine showed lamps then
            for _ in moved(things[kind], setting.path):
                warnings = stage.render_warnings()[1]
                assert any(x.startswith(kind) and setting.words in x for x in warnings), setting
                count += 1
    for path, passes in stage.addon("render.foreign_passes").SWITCHES.items():
        for _ in moved(things["View layer"], path) if "denoising" not in path else ():
            assert any(f"'{passes[0].name}'" in x for x in stage.render_warnings()[1]), path
            count += 1
    assert count > 28


def case_what_stays_a_warning():
    primitive("plane")
    camera = assign(scene().camera.data, type="PANO")
    camera.dof.use_dof = True
    assign(scene().render, use_motion_blur=True)
    bpy.context.view_layer.lightgroups.add()
    stage.add("Smoke", bpy.data.volumes.new("Smoke"))
    warnings = "\n".join(stage.render_warnings()[1])
    for words in ("no other lens", "depth of field", "Motion blur", "'Combined_Light", "volumes"):
        assert words in warnings, warnings
    scene().render.use_multiview = True
    with stage.output() as printed:
        bpy.ops.render.render()
    assert "Stereoscopy" in printed[0]


def case_many_objects_share_one_warning():
    for _ in range(3):
        primitive("plane").visible_diffuse = False
    assert stage.render_warnings()[1] == [
        "Object 'Plane' and 2 more: Diffuse ray visibility is ignored."
    ]
