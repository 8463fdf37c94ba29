# shellcheck shell=bash
# Fetches the kit: the compiler, headers, libraries and licences that the desktop zips are made of.
# Source it after setup.sh. Every download is checked against a hash here or in a .pip file.

# shellcheck disable=SC2154
kit=$cache/kit
export ZIG_GLOBAL_CACHE_DIR=$kit/zig-cache ZIG_LOCAL_CACHE_DIR=$kit/zig-cache

kit_pip() {
    "$kit/venv/bin/python" -m pip --quiet --disable-pip-version-check "$@"
}

debian_mirror() {
    # shellcheck disable=SC2016
    local query=(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian')
    [[ $("${query[@]}") ]] || fail "apt knows of no Debian mirror. Run apt-get update."
    "${query[@]}" | sed -n 1p
}

# fetch_debian PATH_IN_POOL SHA256 FILE
fetch_debian() {
    local mirror
    mirror=$(debian_mirror)
    /usr/lib/apt/apt-helper -qq -o APT::Sandbox::User="$(id -un)" \
        download-file "${mirror}pool/main/$1" "$3" "SHA256:$2" ||
        fail "Could not fetch $1 with its hash. If Debian has replaced it, update scripts/cross/kit.sh."
}

# Debian 13's. The wheels have no headers; those of Embree 4.3 suit 4.4 on every processor.
fetch_sources() {
    local downloads=$kit/downloads
    fetch_debian e/embree/libembree-dev_4.3.3+dfsg-1_arm64.deb \
        562247ae8b6e544663f76a04675627ecfef08e7d27907b7f781b22c2c2777edb "$downloads/embree.deb"
    fetch_debian c/cglm/cglm_0.9.6.orig.tar.gz \
        be5e7d384561eb0fca59724a92b7fb44bf03e588a7eae5123a7d796002928184 "$downloads/cglm.tgz"
    fetch_debian j/jansson/jansson_2.14.orig.tar.gz \
        c739578bf6b764aa0752db9a2fdadcfe921c78f1228c7ec0bb47fa804c55d17b "$downloads/jansson.tgz"
    dpkg-deb --extract "$downloads/embree.deb" "$kit/embree"
    for name in cglm jansson; do
        mkdir "$kit/$name"
        tar -xf "$downloads/$name.tgz" -C "$kit/$name" --strip-components=1 --no-same-owner
    done
    # So that a build made with earlier pins is out of date.
    find "$kit"/{embree,cglm,jansson} -type f -exec touch {} +
}

# fetch_embree PLATFORM WHEEL_PLATFORM: leaves Embree and TBB in $kit/PLATFORM.
fetch_embree() {
    local folder=$kit/downloads/$1
    kit_pip download --no-deps --only-binary :all: --python-version 3.11 --platform "$2" \
        --require-hashes -r scripts/cross/embree.pip -d "$folder"
    "$kit/venv/bin/python" -m zipfile -e "$folder"/*.whl "$folder"
    mkdir "$kit/$1"
    find "$folder" -type f -regex '.*/\(lib\)?\(embree4\|tbb\)[^/]*' -exec mv {} "$kit/$1" \;
}

# The linker copies a library's install name into what uses it, and the wheel's leads nowhere.
# Only this copy is changed, so the one that is shipped keeps its signature.
make_macos_link_copy() {
    PYTHONPATH=plugin/blender "$kit/venv/bin/python" -B - "$kit" <<'END'
import sys
from pathlib import Path
from bundle import replace_name

kit, name = Path(sys.argv[1]), "libembree4.4.dylib"
original = (kit / "macos-arm64" / name).read_bytes()
renamed = replace_name(original, f"/DLC/embreex/.dylibs/{name}", f"@loader_path/{name}")
(kit / "embree/link-only.dylib").write_bytes(renamed)
END
}

fill_kit() {
    step "Fetching Zig, Embree, cglm and Jansson into $kit"
    rm -rf "$kit"
    mkdir -p "$kit/downloads"
    "$system_python" -m venv "$kit/venv"
    kit_pip install --no-compile --require-hashes -r scripts/cross/zig.pip
    ln -sr "$kit"/venv/lib/python*/site-packages/ziglang "$kit/zig"
    fetch_sources
    fetch_embree linux-x64 manylinux_2_28_x86_64
    fetch_embree windows-x64 win_amd64
    fetch_embree macos-arm64 macosx_13_0_arm64
    make_macos_link_copy
    rm -r "$kit/downloads"
}

fetch_kit() {
    can_cross ||
        fail "The desktop zips are made on Debian for x86-64. scripts/demo makes one for this system."
    install_packages base cross
    local pins
    pins=$(cat scripts/cross/{kit.sh,zig.pip,embree.pip} | sha256sum)
    mkdir -p "$cache"
    (
        flock 9
        if [[ $(cat "$kit/complete" 2>/dev/null) != "$pins" ]]; then
            fill_kit
            echo "$pins" >"$kit/complete"
        fi
    ) 9>"$kit.lock"
}

# cross_build PLATFORM [CMAKE_OPTION...]: builds the library in build/zips/PLATFORM.
cross_build() {
    local platform=$1
    shift
    build "build/zips/$platform" --toolchain "$PWD/scripts/cross/$platform.cmake" \
        -DINKRAY_KIT="$kit" -DINKRAY_TOOL=OFF -DINKRAY_WERROR=ON "$@"
}
