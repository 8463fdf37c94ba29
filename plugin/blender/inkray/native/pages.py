"""SVG, PSD and plates, which the library encodes."""

from collections.abc import Callable, Mapping
from ctypes import c_char, c_uint64

from . import abi
from .abi import PageFormat
from .scene import Callbacks, Pixels, Region, Scene
from .strokes import Strokes


def page_passes(scene: Scene, format: PageFormat) -> list[str]:
    """Those that a format is made of, as the scene is now."""
    bits = c_uint64()
    scene.library.call("inkPagePasses", scene.handle, format, bits)
    return [name for i, name in enumerate(scene.library.passes) if bits.value >> i & 1]


def write_page(
    scene: Scene,
    format: PageFormat,
    write: Callable[[memoryview], object],
    region: Region,
    passes: Mapping[str, Pixels],
    strokes: Strokes | None = None,
) -> None:
    """Hands the file to `write`, piece by piece. The passes are as `render_into` filled them."""
    x, y, width, height = region
    described = [scene.describe_output(*each, width, height) for each in passes.items()]

    def take(address: int, count: int) -> None:
        write(memoryview((c_char * count).from_address(address)))

    with Callbacks() as callbacks:
        desc = abi.PageDesc(
            format=format,
            x=x,
            y=y,
            width=width,
            height=height,
            pass_count=len(described),
            passes=(abi.Output * len(described))(*described),
            strokes=None if strokes is None else strokes.handle,
            write=abi.Write(callbacks.wrap(take, 1)),
        )
        scene.library.call("inkWritePage", scene.handle, desc)
