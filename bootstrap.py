"""Set Bergeron up in a folder beside this file, and then start it or test it.

    python bootstrap.py [ARGUMENTS]      open the application, or run one of its commands
    python bootstrap.py test [OPTIONS]   run the tests
    python bootstrap.py lint             run ruff, pyright and the import contracts

It needs only the standard library.
"""

from __future__ import annotations

import hashlib
import os
import shlex
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
# iCloud hides all that is in a dot-folder, and Python then skips it. It leaves this name alone.
ENVIRONMENT = ROOT / ("venv.nosync" if sys.platform == "darwin" else ".venv")
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")
LAUNCHER = PROGRAMS / ("bergeron-window.exe" if os.name == "nt" else "bergeron-window")

# It fails if a library that was installed has gone, and takes a twentieth of a second.
PROBE = """
import sys
from importlib.util import find_spec
sys.exit(not all(map(find_spec, sys.argv[1:])))
"""
MODULES = "pip bergeron.app PySide6 pyqtgraph matplotlib numba numpy scipy shapely pydantic pint"

# Debian names a library's package after the library and its version, except for these.
DEBIAN_PACKAGES = {
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libX11-xcb.so.1": "libx11-xcb1",
}


def main(arguments: list[str]) -> int | str:
    if sys.version_info < (3, 11):  # noqa: UP036 - this runs before anything checks the version
        return "Bergeron needs Python 3.11 or newer. Install one, and run this script with it."
    task = arguments[0] if arguments and arguments[0] in ("test", "lint") else ""
    try:
        install(task)
    except (subprocess.CalledProcessError, OSError) as error:
        return f"The set-up failed ({error}). Mend the cause shown above, and run this again."
    if sys.platform == "linux":
        provide_system_libraries()
    if task == "test":
        options = arguments[1:] or ["--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal"]
        return subprocess.call([PYTHON, "-m", "pytest", *options], cwd=ROOT)
    if task == "lint":
        return lint()
    try:
        return subprocess.call([PYTHON, "-m", "bergeron.app", *arguments])
    except KeyboardInterrupt:
        return 130


def install(extra: str) -> None:
    """Make the environment and fill it, unless it is sound and matches this Python and project."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp, maker = ENVIRONMENT / f"installed-{extra or 'application'}", ENVIRONMENT / "made-by"
    origin = f"{sys.version} in {sys.base_prefix}, for {ROOT}"
    was_filled = any(ENVIRONMENT.glob("installed-*"))
    if content(maker) != origin or not has(*(MODULES.split() if was_filled else ["pip"])):
        say(f"Making {ENVIRONMENT}. On Debian or Ubuntu this needs the package python3-venv.")
        venv.create(ENVIRONMENT, with_pip=True, clear=True, symlinks=os.name != "nt")
        maker.write_text(origin, "utf-8")
    if content(stamp) == wanted:
        return
    say("Installing Bergeron and its dependencies. The first time, this takes a minute or two.")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    pip.append("--prefer-binary")
    target = f".[{extra}]" if extra else "."
    subprocess.check_call([*pip, "--editable", target], cwd=ROOT, stdout=sys.stderr)
    sources = ["app", "graphics", "resources", "solver"]
    subprocess.call([PYTHON, "-m", "compileall", "-q", *sources], cwd=ROOT, stdout=sys.stderr)
    stamp.write_text(wanted)
    say(f"For a shortcut that opens no console, point it at {LAUNCHER}")


def content(path: Path) -> str:
    try:
        return path.read_text("utf-8", "replace")
    except OSError:
        return ""


def has(*modules: str) -> bool:
    try:
        probe = subprocess.run([PYTHON, "-I", "-c", PROBE, *modules], capture_output=True)
    except OSError:
        return False
    return not probe.returncode


def lint() -> int:
    checks = (
        ["ruff", "check"],
        ["ruff", "format", "--check"],
        ["basedpyright", "--pythonpath", PYTHON],
        ["lint-imports"],
    )
    return max(subprocess.call([PROGRAMS / name, *options], cwd=ROOT) for name, *options in checks)


def provide_system_libraries() -> None:
    """Install the libraries that Qt lacks if that needs no password, or else say how."""
    missing = missing_libraries()
    if not missing:
        return
    if shutil.which("apt-get"):
        packages = sorted({debian_package(library) for library in missing} | {"fonts-dejavu-core"})
        commands = [["apt-get", "update", "-qq"], ["apt-get", "install", "-qq", "-y", *packages]]
    elif manager := next(filter(shutil.which, ("dnf", "zypper")), None):
        commands = [[manager, "install", "-y", *(f"{library}()(64bit)" for library in missing)]]
    else:
        say(f"Qt needs these libraries. Install the packages that hold them: {' '.join(missing)}")
        return
    prefix = [] if os.geteuid() == 0 else ["sudo", "--non-interactive"]
    if not prefix or shutil.which("sudo"):
        say(f"Installing the system libraries that Qt lacks: {' '.join(missing)}")
        environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        for command in commands:
            subprocess.run([*prefix, *command], env=environment, capture_output=True)
    if missing_libraries():
        remedy = " && ".join(f"sudo {shlex.join(command)}" for command in commands)
        say(f"Qt lacks some system libraries. Install them with:\n    {remedy}")


def missing_libraries() -> list[str]:
    """Ask the loader, since Qt's own message blames xcb-cursor whatever is missing."""
    plugins = ENVIRONMENT.glob("lib/python*/site-packages/PySide6/Qt/plugins/platforms/libqxcb.so")
    plugin = next(plugins, None)
    if not plugin or not shutil.which("ldd"):
        return []
    report = subprocess.run(["ldd", plugin], capture_output=True, text=True).stdout
    return sorted({line.split()[0] for line in report.splitlines() if "=> not found" in line})


def debian_package(library: str) -> str:
    name, version = library.lower().split(".so.")
    return DEBIAN_PACKAGES.get(library, f"{name}{'-' if name[-1].isdigit() else ''}{version}")


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
