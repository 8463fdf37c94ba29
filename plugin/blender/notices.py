"""Gathers the add-on's licence, and the notices of all that its zip bundles."""

import re
import shutil
import subprocess
from pathlib import Path

COMMON = Path("/usr/share/common-licenses")
DOCS = Path("/usr/share/doc")


def copy(notice: Path, target: Path) -> None:
    """With the texts that a Debian notice only points to."""
    shutil.copyfile(notice, target)
    cited = re.findall(rf"{COMMON}/[\w.-]*\w", notice.read_text("utf-8"))
    for text in filter(Path.is_file, map(Path, cited)):
        shutil.copyfile(text, target.with_name(f"{text.name}.txt"))


def debian_notice(file_name: str) -> Path | None:
    if not shutil.which("dpkg"):
        return None
    query = ["dpkg", "--search", f"*/{file_name}"]
    owner = subprocess.run(query, capture_output=True, text=True).stdout.partition(":")[0]
    return DOCS / owner / "copyright" if owner else None


def from_system(libraries: dict[str, Path], folder: Path) -> None:
    """Any distribution can build this zip, so a missing text is only reported."""
    wanted = {"GPL-3": COMMON / "GPL-3", "cglm": debian_notice("cglm.h")}
    for name, path in libraries.items():
        wanted[re.sub(r"^lib|\d*\.so.*", "", name)] = debian_notice(path.resolve().name)
    for name, notice in wanted.items():
        if notice and notice.is_file():
            copy(notice, folder / f"{name}.txt")
        else:
            print(f"No licence text was found for {name}: add it before you pass the zip on.")


def from_kit(kit: Path, system: str, folder: Path) -> None:
    wanted = {
        "GPL-3": COMMON / "GPL-3",
        "cglm": kit / "cglm/LICENSE",
        "embree": kit / "embree/usr/share/doc/libembree-dev/copyright",
        "jansson": kit / "jansson/LICENSE",
        "tbb": DOCS / "libtbb12/copyright",
    }
    # The compiler's runtime is linked in.
    if system == "windows":
        wanted["mingw-w64"] = DOCS / "mingw-w64-common/copyright"
    else:
        wanted["zig"] = kit / "zig/LICENSE"
    for name, notice in wanted.items():
        copy(notice, folder / f"{name}.txt")
