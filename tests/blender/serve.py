"""Runs inside Blender: installs the zip, then runs the cases that conftest.py names."""

import importlib
import json
import os
import sys
import traceback
import unittest
from pathlib import Path

import bpy

sys.path.insert(0, str(Path(__file__).parent))

from cases import stage


def run(case, folder):
    module, name = case.split(".")
    try:
        stage.reset(Path(folder).absolute())
        getattr(importlib.import_module(f"cases.{module}"), name)()
    except unittest.SkipTest as reason:
        return {"skip": str(reason)}
    except Exception:
        return {"error": traceback.format_exc()}
    return {}


stage.install()
with open(os.environ["INKRAY_REPLIES"], "w") as replies:
    print(json.dumps({"version": bpy.app.version_string}), file=replies, flush=True)
    for line in sys.stdin:
        reply = run(**json.loads(line))
        sys.stdout.flush()
        print(json.dumps(reply), file=replies, flush=True)
