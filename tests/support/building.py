"""Builds plugins as a stranger would: a C compiler and the SDK's headers."""
import os
import subprocess

from harness import BUILD, SOURCE

INCLUDE = SOURCE / "sdk/include"
KINDS = ["wall", "collision", "integrator", "field", "source", "output"]


def shell(*words, cwd=None, env=None):
    """Runs a command as a user's shell would, outside this build's make. Returns its output."""
    own = {key: value for key, value in os.environ.items()
           if not key.startswith(("MAKE", "MFLAGS", "CFLAGS", "LDFLAGS", "SCREE_"))}
    result = subprocess.run([str(word) for word in words], cwd=cwd, env={**own, **(env or {})},
                            capture_output=True, text=True, timeout=600, check=False)
    if result.returncode:
        raise AssertionError(f"{words} failed:\n{result.stdout}{result.stderr}")
    return result.stdout


def manifest(name, kind, sample=None, **changes):
    """The text of a manifest. A key that is changed to None is left out."""
    keys = {"name": name, "kind": kind, "version": "0.1", "abi": 1, "library": f"{name}.so",
            **changes}
    lines = ["[plugin]", *(f"{key} = {value}" for key, value in keys.items() if value is not None)]
    return "\n".join(lines + (["[test]", f"sample = {sample}"] if sample else [])) + "\n"


def build_plugin(source, folder, name, kind, include=INCLUDE):
    """Compiles a C file into FOLDER/NAME.so, with a manifest. Returns the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    shell("cc", "-std=c11", "-D_GNU_SOURCE", "-shared", "-fPIC", "-ffp-contract=off",
          f"-I{include}", f"-DKIND=SCREE_{kind.upper()}", f"-DTABLE={kind}", source,
          "-o", folder / f"{name}.so", "-lm")
    (folder / f"{name}.ini").write_text(manifest(name, kind))
    return folder


def bootstrap_without_build(folder):
    """A copy of sdk/bootstrap whose build step does nothing, beside the program under test."""
    script = (SOURCE / "sdk/bootstrap").read_text()
    assert "\n    build\n" in script
    copy = folder / "sdk/bootstrap"
    copy.parent.mkdir()
    copy.write_text(script.replace("\n    build\n", "\n"))
    copy.chmod(0o755)
    (folder / "build").symlink_to(BUILD)
    return copy
