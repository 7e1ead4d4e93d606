# shellcheck shell=sh
# Sourced by the scripts that need .venv, which set $root to the checkout.

# Prints the first Python that can make our environment. The pins are tried on 3.11 to 3.13, so those come first.
find_python() {
    if [ -n "${CAMPAIGN_PYTHON:-}" ]; then
        set -- "$CAMPAIGN_PYTHON"
    else
        set -- python3.11 python3.12 python3.13 python3 python python3.14 \
            "${PYENV_ROOT:-${HOME:-}/.pyenv}"/versions/3.*/bin/python
    fi
    for candidate; do
        if "$candidate" -I -c 'import ensurepip, sys; assert sys.version_info >= (3, 11); print(sys.executable)' \
            2>/dev/null </dev/null; then
            return 0
        fi
    done
    echo "error: found no Python 3.11 or newer with the venv module. Install one (on Debian and Ubuntu," \
        "the package python3-venv), or set CAMPAIGN_PYTHON to its path." >&2
    return 2
}

# Makes .venv hold the package for a purpose, "run", "docs" or "test". Once it does, this costs one checksum.
ensure_environment() {
    # shellcheck disable=SC2154
    stamp=$({ printf '%s\n' "$root"; cat "$root/pyproject.toml" "$root/pins.txt"; } | cksum)
    if [ -x "$root/.venv/bin/python" ] && [ "$(cat "$root/.venv/ready-to-$1" 2>/dev/null)" = "$stamp" ]; then
        return 0
    fi
    python=$(find_python) || return
    "$python" -I "$root/scripts/setup_environment.py" "$1" "$stamp" >&2 </dev/null
}
