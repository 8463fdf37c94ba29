# shellcheck shell=bash
# Unpacks Debian 13's Python, NumPy, pytest and Embree 4 for aarch64, to run under qemu-user.
# Source it after kit.sh.

# shellcheck disable=SC2154
arm_system=$cache/debian-arm64

# An apt with lists of its own, which leaves the system's alone.
arm_apt() {
    local state=$arm_system/apt
    apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 \
        -o APT::Sandbox::User="$(id -un)" -o Dir::Cache="$state" -o Dir::State="$state" \
        -o Dir::State::status=/dev/null -o Dir::Etc::SourceList="$state/sources.list" \
        -o Dir::Etc::SourceParts=- "$@"
}

fetch_arm_system() {
    install_packages emulated/arm
    [[ ! -e $arm_system/complete ]] || return 0
    step "Unpacking Python and Embree for aarch64 into $arm_system"
    local mirror package
    mirror=$(debian_mirror)
    rm -rf "$arm_system"
    mkdir -p "$arm_system"/apt/{lists,archives}/partial
    echo "deb $mirror trixie main" >"$arm_system/apt/sources.list"
    arm_apt update
    arm_apt install --download-only --no-install-recommends python3-numpy python3-pytest libembree4-4
    for package in "$arm_system"/apt/archives/*.deb; do
        dpkg-deb --extract "$package" "$arm_system"
    done
    rm -r "$arm_system/apt"
    # The links that installing would have made.
    ln -s usr/lib "$arm_system/lib"
    ln -sr "$arm_system"/usr/lib/aarch64-linux-gnu/{blas/*.so.3,lapack/*.so.3,.}
    # Python takes this script for itself, so the Pythons that it starts are emulated too.
    cat >"$arm_system/usr/bin/python" <<'END'
#!/bin/sh
exec qemu-aarch64 -cpu neoverse-n1 -L "${0%/usr/bin/python}" -0 "$0" "${0}3" "$@"
END
    chmod +x "$arm_system/usr/bin/python"
    touch "$arm_system/complete"
}
