"""Check that every dependency has a wheel on each platform that the README names."""

import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1] / "pyproject.toml"
PYTHONS = {
    "x86_64-pc-windows-msvc": ("3.11", "3.14"),
    "aarch64-pc-windows-msvc": ("3.13", "3.14"),
    "x86_64-apple-darwin": ("3.11", "3.13"),
    "aarch64-apple-darwin": ("3.11", "3.14"),
    "x86_64-manylinux_2_35": ("3.11", "3.14"),
    "aarch64-manylinux_2_39": ("3.11", "3.14"),
}
"""The oldest and the newest."""


def resolves(platform: str, python: str) -> bool:
    command = [sys.executable, "-m", "uv", "pip", "compile", PROJECT, "--only-binary=:all:"]
    command += [f"--python-platform={platform}", f"--python-version={python}", "--quiet"]
    done = subprocess.run(command, capture_output=True, text=True)
    print(f"{platform}, Python {python}: {done.stderr.strip() if done.returncode else 'resolves'}")
    return not done.returncode


if __name__ == "__main__":
    found = [resolves(platform, python) for platform in PYTHONS for python in PYTHONS[platform]]
    sys.exit(not all(found))
