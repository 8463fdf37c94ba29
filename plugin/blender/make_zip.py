"""Packs the add-on for one platform, with its libraries and their licences."""

import argparse
import shutil
import tempfile
import zipfile
from pathlib import Path

import bundle
import notices


def fill_in(addon: Path, version: str, platform: str) -> None:
    numbers = ", ".join(version.split("."))
    for name, old, new in (
        ("__init__.py", "(0, 0, 0)", f"({numbers})"),
        ("blender_manifest.toml", '"0.0.0"', f'"{version}"'),
        ("blender_manifest.toml", "platforms = []", f'platforms = ["{platform}"]'),
    ):
        (addon / name).write_text((addon / name).read_text("utf-8").replace(old, new), "utf-8")


def add_libraries(addon: Path, arguments: argparse.Namespace) -> None:
    library, system = arguments.library, arguments.platform.partition("-")[0]
    folder, licences = addon / "lib", addon / "licences"
    folder.mkdir()
    licences.mkdir()
    if arguments.kit:
        needed = {path.name: path for path in (arguments.kit / arguments.platform).iterdir()}
        notices.from_kit(arguments.kit, system, licences)
    else:
        needed = bundle.system_dependencies(library)
        notices.from_system(needed, licences)
    if system == "windows":
        bundle.for_windows(library, needed, folder)
    elif system == "macos":
        bundle.for_macos(library, needed, folder)
    else:
        bundle.for_linux(library, needed, folder, arguments.patchelf)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--library", type=Path, required=True)
    parser.add_argument("--version", required=True)
    parser.add_argument("--platform", default="linux-x64", help="as Blender's manifests name it")
    parser.add_argument("--kit", type=Path, help="bundle its libraries, not the system's")
    parser.add_argument("--patchelf", default="patchelf")
    parser.add_argument("zip", type=Path)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=arguments.zip.parent) as stage:
        addon, partial = Path(stage, "inkray"), Path(stage, "inkray.zip")
        source = Path(__file__).parent / "inkray"
        shutil.copytree(source, addon, ignore=shutil.ignore_patterns("__pycache__", ".*"))
        fill_in(addon, arguments.version, arguments.platform)
        add_libraries(addon, arguments)
        # The kit's zips are downloaded; the system's is remade on every build.
        level = 6 if arguments.kit else 1
        with zipfile.ZipFile(
            partial, "w", zipfile.ZIP_DEFLATED, compresslevel=level, strict_timestamps=False
        ) as archive:
            for path in sorted(addon.rglob("*")):
                archive.write(path, path.relative_to(stage))
        partial.replace(arguments.zip)


if __name__ == "__main__":
    main()
