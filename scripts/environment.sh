# Sourced by the other scripts, with $root set. Keeps .venv in step with pyproject.toml.
# Everything that it prints goes to stderr, so that a command's stdout holds its result alone.

venv="$root/.venv"

find_python() {
    local candidate
    for candidate in "${PYTHON:-python3}" python3.13 python3.12 python3.11 python; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    echo "rsdra needs Python 3.11 or later. Set PYTHON to one, or put it on PATH." >&2
    return 1
}

# is_installed EXTRA: a moved checkout or a changed pyproject.toml calls for a new install.
is_installed() {
    [ -x "$venv/bin/python" ] && [ "$(cat "$venv/installed-$1" 2>/dev/null)" = "$(fingerprint)" ]
}

fingerprint() {
    echo "$root $(cksum <"$root/pyproject.toml")"
}

# install EXTRA: "core" is the package alone.
install() {
    is_installed "$1" && return
    mkdir -p "$venv"
    (
        # Jobs that start together take turns, and all but the first find the work done.
        if command -v flock >/dev/null; then flock 9 || true; fi
        is_installed "$1" && exit
        echo "Installing rsdra ($1) into $venv. This happens once."
        if ! "$venv/bin/python" -m pip --version >/dev/null 2>&1; then
            python=$(find_python) && "$python" -m venv "$venv" || exit
        fi
        if [ "$1" = core ]; then target="."; else target=".[$1]"; fi
        cd "$root" && "$venv/bin/python" -m pip install --quiet --disable-pip-version-check \
            --editable "$target" </dev/null || exit
        fingerprint | tee "$venv/installed-$1" >"$venv/installed-core"
    ) 9>"$venv/lock" >&2
}
