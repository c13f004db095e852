# shellcheck shell=bash
# Shared by the shell scripts.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

die() {
    echo "${0##*/}: $*" >&2
    exit 1
}

# Prints the comment at the top of the script.
usage() {
    sed -n '2,/^[^#]/{/shellcheck d/d; s/^# \?//p}' "$0"
}

# Prints 12 or 13, or nothing on any other system.
debian_release() {
    # shellcheck source=/dev/null
    case $(. /etc/os-release && echo "$ID ${VERSION_ID-}") in
    "debian 12") echo 12 ;;
    "debian 13") echo 13 ;;
    esac
}

as_root() {
    if ((EUID == 0)); then
        "$@"
    else
        command -v sudo >/dev/null || die "needs root or sudo to run: $*"
        sudo "$@"
    fi
}

apt_update() {
    # One broken third-party source must not stop us. A missing package fails later, by name.
    as_root apt-get -qq -o Acquire::Retries=3 update || true
}

# Prints the address of the Debian archive that this machine's apt uses.
debian_mirror() {
    local mirror attempt
    for attempt in first second; do
        # shellcheck disable=SC2016
        mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' |
            sed -n 1p)
        [[ $mirror ]] && echo "$mirror" && return
        [[ $attempt == first ]] && apt_update >&2
    done
    die "apt knows no Debian mirror"
}

# configure FOLDER [CMAKE OPTION...]
configure() {
    local folder=$1 generator=()
    shift
    [[ -e $folder/CMakeCache.txt ]] || ! command -v ninja >/dev/null || generator=(-G Ninja)
    cmake -S "$ROOT" -B "$folder" "${generator[@]}" --log-level=WARNING "$@"
}

# compile FOLDER [TARGET]. Away from a terminal, prints no progress.
compile() {
    local command=(cmake --build "$1" --parallel "$(nproc)" --target "${2:-all}")
    if [[ -t 1 ]]; then
        "${command[@]}"
    else
        "${command[@]}" | sed '/^\[[0-9]*\/[0-9]*\] /d'
    fi
}
