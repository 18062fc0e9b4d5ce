"""Print the path of a Python for which every library has a wheel, or say why there is none.

The Makefile runs this with whatever Python it finds, so it keeps to old syntax. Given the names of
some interpreters, it tries only those. docs/hosting.md has the table that these rules come from.
"""

import glob
import importlib.util
import os
import platform
import shutil
import subprocess
import sys
import sysconfig

OLDEST, NEWEST = (3, 11), (3, 14)


def objection(version, system, machine, release, standard=True, has_venv=True):
    """Return why a Python will not do, or None. `release` is that of macOS or of glibc."""
    if system == "Darwin" and machine != "arm64":
        return "GAP Planner needs a Mac with Apple silicon and a Python built for it, not Intel."
    if system == "Darwin" and release < (13,):
        return "GAP Planner needs macOS 13 or newer."
    if system == "Darwin" and release < (14,) and not OLDEST <= version <= (3, 12):
        return "On macOS 13, GAP Planner needs Python 3.11 or 3.12."
    if system == "Linux" and (release < (2, 28) or machine not in ("x86_64", "aarch64")):
        return "On Linux, GAP Planner needs x86-64 or ARM64, and glibc 2.28 or newer."
    if system == "Windows" and machine != "amd64":
        return "On Windows, GAP Planner needs the x64 build of Python."
    if not OLDEST <= version <= NEWEST:
        return "GAP Planner needs Python 3.11 to 3.14, and found only {}.{}.".format(*version)
    if not standard:
        return "GAP Planner needs the standard 64-bit CPython, not a free-threaded build or PyPy."
    if not has_venv:
        return "This Python lacks its venv module. Install it, on Debian as python3-venv."
    return None


def own_objection():
    library, glibc = platform.libc_ver()
    release = platform.mac_ver()[0] or (glibc if library == "glibc" else "0")
    windows = platform.system() == "Windows"
    return objection(
        tuple(sys.version_info[:2]),
        platform.system(),
        sysconfig.get_platform().split("-")[-1] if windows else platform.machine(),
        tuple(int(part) for part in release.split(".")[:2]),
        standard=platform.python_implementation() == "CPython"
        and sys.maxsize > 2**32
        and not sysconfig.get_config_var("Py_GIL_DISABLED"),
        has_venv=importlib.util.find_spec("ensurepip") is not None,
    )


def candidates():
    """Yield this Python, then those on the path, then those of pyenv and uv."""
    yield sys.executable
    for minor in range(NEWEST[1], OLDEST[1] - 1, -1):
        yield "python3.{}".format(minor)
    for folder in ("~/.pyenv/versions", "~/.local/share/uv/python"):
        yield from sorted(glob.glob(os.path.expanduser(folder + "/*3.1*/bin/python3")))


def find(names):
    objections = []
    for path in filter(None, map(shutil.which, names)):
        check = subprocess.run(
            [path, __file__, "--self"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        answer = check.stdout.decode().strip()
        if check.returncode == 0 and not answer:
            return path
        objections.append(answer)
    sys.exit(next(filter(None, objections), "That Python was not found, or does not start."))


if __name__ == "__main__":
    if sys.argv[1:] == ["--self"]:
        print(own_objection() or "")
    else:
        print(find(sys.argv[1:] or candidates()))
