import pytest
from images import PLAN, Image
from scenes import Scene, cube_scene


@pytest.fixture
def cube(tmp_path):
    return cube_scene().save(tmp_path / "cube.glb")


@pytest.fixture
def render(inkray, tmp_path):
    """Renders a Scene or a file. The image has the run's `warnings`."""

    def run(scene, *flags, name="out.exr"):
        if isinstance(scene, Scene):
            scene = scene.save(tmp_path / "scene.glb")
        done = inkray("render", scene, "-o", tmp_path / name, "--size", "64x64", *flags)
        image = Image(tmp_path / name)
        image.warnings = done.stderr
        return image

    return run


@pytest.fixture
def plan(render):
    """Renders a scene through its plan camera, with the base colour."""
    return lambda scene, *flags: render(scene, *PLAN, "--passes", "base_color,depth,normal", *flags)


@pytest.fixture
def refused(inkray):
    """Runs a command that must fail with one sentence, and returns that."""

    def run(*arguments, status=1, **options):
        lines = inkray(*arguments, status=status, **options).stderr.splitlines()
        errors = [line for line in lines if not line.startswith("inkray: warning: ")]
        assert len(errors) == 1 and errors[0].startswith("inkray: error: "), lines
        assert errors[0][-1] in ".?"
        return errors[0]

    return run
