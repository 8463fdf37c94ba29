# shellcheck shell=bash
# What the other scripts share. They source it, and then run at the top of the checkout.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

cache=${INKRAY_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/inkray}
tools=$cache/tools

step() {
    printf '\n== %s\n' "$*"
}

fail() {
    echo "$*" >&2
    exit 1
}

is_debian() {
    grep -qsx 'ID=debian' /etc/os-release
}

# Whether this system can make the zips for other desktops.
can_cross() {
    is_debian && [[ $(uname -m) == x86_64 ]]
}

# The one that Debian's NumPy and OpenImageIO are for, even if another comes first on PATH.
system_python=$(is_debian && echo /usr/bin/python3 || echo python3)

# install_packages LIST...: whatever is missing of the named lists in scripts/packages.
install_packages() {
    local list package wanted missing=() as_root=()
    mapfile -t wanted < <(for list; do cat "scripts/packages/$list.txt"; done | grep '^[a-z]' | sort -u)
    if ! is_debian; then
        echo "This is not Debian, so nothing is installed. You need your system's equivalents of:"
        echo "${wanted[*]}" | fold -s -w 76 | sed 's/^/    /'
        return
    fi
    for package in "${wanted[@]}"; do
        dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -x installed >/dev/null ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    step "Installing ${missing[*]}"
    if ((EUID != 0)); then
        command -v sudo >/dev/null ||
            fail "There is no sudo. As root, run: apt-get install --no-install-recommends ${missing[*]}"
        as_root=(sudo)
    fi
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -o Dpkg::Use-Pty=0 --no-install-recommends "${missing[@]}"
}

# Puts the linters and pytest in a venv that sees the system's NumPy and OpenImageIO.
install_python_tools() {
    local requirements=scripts/packages/requirements.pip
    if ! cmp -s $requirements "$tools/installed" || ! "$tools/bin/python" -m pytest --version &>/dev/null; then
        step "Installing Python tools into $tools"
        "$system_python" -m venv --clear --system-site-packages "$tools"
        "$tools/bin/python" -m pip install --quiet --disable-pip-version-check -r $requirements
        cp $requirements "$tools/installed"
    fi
    PATH=$tools/bin:$PATH
}

# build FOLDER [CMAKE_OPTION...]
build() {
    local folder=$1 generator=()
    shift
    step "Building in $folder"
    if [[ ! -e $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then
        generator=(-G Ninja)
    fi
    cmake -S . -B "$folder" "${generator[@]}" --log-level=WARNING "$@"
    cmake --build "$folder" --parallel "$(nproc)"
}
