"""Runs the linters and the test suites side by side, and adds up their results.

scripts/test installs the tools and builds before it calls this.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

BUILD = Path("build")
RESULTS = BUILD / "results"
SOURCE_FOLDERS = ("bvh", "core", "plugin", "scripts", "tests", "docs", ".ci")
PYTEST = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider"]
# The longest start first, so that the cores finish together.
SLOWEST = ("tests/blender", "tests/picture", "tests/tool", "tests/reference", "tests/release")
CAN_CROSS = os.environ.get("INKRAY_CAN_CROSS") == "yes"  # scripts/test says
OTHER_SYSTEMS = ("core/platform/macos.c", "core/platform/windows.c")


@dataclass
class Check:
    name: str
    commands: list[list[str]]
    # Where a suite lists its tests. A check without one counts as a single test.
    junit: Path | None = None
    tap: Path | None = None
    passed: int = 0
    failed: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    output: str = ""
    seconds: float = 0

    def run(self) -> "Check":
        start = time.monotonic()
        environment = {**os.environ, "INKRAY_BUILD": str(BUILD.resolve())}
        if self.tap:
            self.tap.mkdir()
            environment["INKRAY_TAP_FOLDER"] = str(self.tap.resolve())
        status = 0
        for command in self.commands:
            done = subprocess.run(
                command,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                errors="replace",
            )
            self.output += done.stdout
            status = done.returncode
            if status:
                break
        self.count(status)
        self.seconds = time.monotonic() - start
        return self

    def count(self, status: int) -> None:
        if self.junit and self.junit.exists():
            self.read_junit(self.junit)
        elif self.tap:
            self.read_tap(self.tap)
        elif not self.junit:
            self.passed = int(status == 0)
        self.failed += re.findall(r"^HUNG: (.*)", self.output, re.MULTILINE)
        # A suite that died, or found no tests, lists no failure of its own.
        if not self.failed and (status or not (self.passed or self.skipped)):
            self.failed.append(f"exit status {status}")

    def read_junit(self, path: Path) -> None:
        for case in ElementTree.parse(path).iter("testcase"):
            skip = case.find("skipped")
            if case.find("failure") is not None or case.find("error") is not None:
                self.failed.append(case.get("name", ""))
            elif skip is not None:
                self.skipped.append(skip.get("message", ""))
            else:
                self.passed += 1

    def read_tap(self, folder: Path) -> None:
        for path in folder.iterdir():
            text = path.read_text(errors="replace")
            self.passed += len(re.findall(r"^ok ", text, re.MULTILINE))
            self.failed += re.findall(r"^not ok \d+ - (.*)", text, re.MULTILINE)


def sources(*suffixes: str, under: tuple[str, ...] = SOURCE_FOLDERS) -> list[str]:
    paths = (path for folder in under for path in Path(folder).rglob("*"))
    return sorted(str(path) for path in paths if path.suffix in suffixes and path.is_file())


def scripts(*first_words: bytes) -> list[str]:
    paths = sources("", ".sh", under=("scripts", ".ci"))
    return [p for p in paths if Path(p).read_bytes().startswith(first_words)]


def python_suites() -> Iterator[Check]:
    folders = {"/".join(path.parts[:2]) for path in Path("tests").glob("*/**/test_*.py")}
    for folder in [name for name in SLOWEST if name in folders] + sorted(folders - {*SLOWEST}):
        junit = RESULTS / f"{Path(folder).name}.xml"
        build = [["scripts/build-zips"]] if folder == "tests/zips" and CAN_CROSS else []
        yield Check(folder, [*build, [*PYTEST, f"--junitxml={junit}", folder]], junit=junit)


def c_suites() -> Iterator[Check]:
    """With a sanitizer, the tool's threads are tried as well."""
    for sanitizer in ("address", "thread", ""):
        folder = BUILD / f"sanitize-{sanitizer}" if sanitizer else BUILD
        commands = [["ctest", "--test-dir", str(folder), "--output-on-failure"]]
        if sanitizer:
            options = [f"-DINKRAY_SANITIZE={sanitizer}", "-DINKRAY_TOOL=ON", "-DINKRAY_ADDON=OFF"]
            options += ["-GNinja"] if shutil.which("ninja") else []
            suppressions = Path("tests/c/threads.supp").resolve()
            variables = [f"INKRAY_BUILD={folder}", f"TSAN_OPTIONS=suppressions='{suppressions}'"]
            commands = [
                ["cmake", "-S", ".", "-B", str(folder), "-DINKRAY_TESTS=ON", *options],
                ["cmake", "--build", str(folder), "--parallel", "1"],
                *commands,
                ["env", *variables, *PYTEST, "tests/tool/test_threads.py"],
            ]
        yield Check(
            f"tests/c, {sanitizer} sanitizer" if sanitizer else "tests/c",
            commands,
            tap=RESULTS / f"c-{sanitizer or 'plain'}",
        )


def write_compile_commands() -> None:
    """For clang-tidy: each file once, though the kernel is built thrice, and no GCC-only flags."""
    entries = {e["file"]: e for e in json.loads((BUILD / "compile_commands.json").read_text())}
    for entry in entries.values():
        entry["command"] = re.sub(r" (-mmem\w+-strategy=\S+|-Werror)", "", entry["command"])
    # The fuzzers and the tool's tests are built apart, with the flags of the code that they test.
    model = next(e for file, e in entries.items() if file.endswith("cli/gltf/gltf.c"))
    for file in (
        os.path.abspath(path) for path in sources(".c", under=("tests/fuzz", "tests/tool"))
    ):
        command = model["command"].replace(model["file"], file)
        entries[file] = {**model, "file": file, "command": command}
    (RESULTS / "compile_commands.json").write_text(json.dumps(list(entries.values())))


def linters() -> Iterator[Check]:
    # Headers, the kernel's among them, are checked through the files that include them.
    tidy = ["clang-tidy", "--quiet", "-p", str(RESULTS)]
    for folders in (("plugin/cli",), ("bvh", "core", "plugin/library"), ("tests",)):
        files = [file for file in sources(".c", ".cpp", under=folders) if file not in OTHER_SYSTEMS]
        yield Check(f"lint: clang-tidy on {', '.join(folders)}", [[*tidy, *files]])
    if CAN_CROSS:
        yield Check("lint: clang-tidy on Windows and macOS", [["scripts/cross/tidy"]])
    python = scripts(b"#!/usr/bin/env python", b"#!/usr/bin/python")
    shell = scripts(b"#!/bin/", b"#!/usr/bin/env bash", b"# shellcheck")
    typed = [*sources(".py", under=("plugin", "scripts", "docs")), *python]
    yield Check("lint: layout", [[sys.executable, "scripts/layout.py", str(BUILD)]])
    yield Check("lint: mypy", [["mypy", "--scripts-are-modules", *typed]])
    c_files = sources(".c", ".cpp", ".h")
    yield Check("lint: clang-format", [["clang-format", "--dry-run", "-Werror", *c_files]])
    yield Check(
        "lint: ruff check", [["ruff", "check", "--output-format=concise", *SOURCE_FOLDERS, *python]]
    )
    yield Check(
        "lint: ruff format",
        [["ruff", "format", "--check", "--output-format=concise", *SOURCE_FOLDERS, *python]],
    )
    yield Check("lint: shellcheck", [["shellcheck", "-x", "-P", "scripts", *shell]])


def summarise(checks: list[Check]) -> int:
    print("\n== Summary")
    output = "\n".join(check.output for check in checks)
    print(*re.findall(r"^The add-on was tested in .*", output, re.MULTILINE) or ["No Blender ran"])
    for check in checks:
        for reason in sorted(set(check.skipped)):
            print(f"Skipped {check.skipped.count(reason)} in {check.name}: {reason}")
    for check in checks:
        for test in check.failed:
            print(f"FAILED in {check.name}: {test}")
    passed = sum(check.passed for check in checks)
    failed = sum(len(check.failed) for check in checks)
    skipped = sum(len(check.skipped) for check in checks)
    print(f"{passed} passed, {failed} failed, {skipped} skipped")
    return int(failed > 0)


def main(words: list[str]) -> int:
    checks = [*python_suites(), *c_suites(), *linters()]
    chosen = [check for check in checks if not words or any(w in check.name for w in words)]
    if not chosen:
        print("No check has such a name. They are:", *(c.name for c in checks), sep="\n  ")
        return 2
    shutil.rmtree(RESULTS, ignore_errors=True)
    RESULTS.mkdir(parents=True)
    write_compile_commands()
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for future in as_completed([pool.submit(check.run) for check in chosen]):
            check = future.result()
            if check.failed:
                print(check.output)
            verdict = "FAILED" if check.failed else "ok"
            tests = check.passed + len(check.failed)
            print(f"{verdict:6} {check.name:48} {tests:5} in {check.seconds:4.0f} s", flush=True)
    return summarise(chosen)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
