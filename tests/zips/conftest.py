"""The desktop zips that scripts/build-zips has made."""

import zipfile
from functools import cache

import pytest
from support.zips import desktop_zip


@pytest.fixture(scope="session")
def packed():
    def path_of(platform):
        if not desktop_zip(platform).exists():
            pytest.skip("the desktop zips are not built: run scripts/build-zips")
        return desktop_zip(platform)

    return path_of


@pytest.fixture(scope="session")
def unpacked(packed, tmp_path_factory):
    """Gives the folder of a platform's add-on."""

    @cache
    def unpack(platform):
        folder = tmp_path_factory.mktemp(platform)
        zipfile.ZipFile(packed(platform)).extractall(folder)
        return folder / "inkray"

    return unpack
