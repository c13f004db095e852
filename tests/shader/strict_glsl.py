"""Mesa forgives GLSL that other compilers refuse, so glslang checks what the driver emits."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

SUITES = ["shader_blocks", "shader_bounds", "shader_interfaces", "shader_modules", "shader_opaque",
          "shader_arithmetic", "shader_capture_layouts", "shader_demote", "shader_nesting",
          "shader_subgroups", "shader_rare_code", "shader_constants", "deep_volumes", "capture",
          "stages", "geometry", "tessellation", "multisample", "multiview", "render_pass",
          "robustness", "null_descriptor", "inline_block", "indexing", "sampler", "draw"]
CULL_DISTANCE = "#extension GL_ARB_cull_distance : require\n"


def emit_shaders(tests: str, folder: Path) -> list[Path]:
    """Returns the GLSL files, named as glslang expects. The tests' own verdicts are ignored."""
    subprocess.run([tests, *SUITES], stdout=subprocess.DEVNULL,
                   env=os.environ | {"VKONGL_DEBUG": "shaders", "VKONGL_DUMP_DIR": str(folder)})
    distinct = {(path.suffixes[0], path.read_text()): path for path in folder.glob("*.glsl")}
    for (_, text), path in distinct.items():
        # glslang knows this extension only as a part of GLSL 4.50.
        if CULL_DISTANCE in text:
            body = text.partition("\n")[2].replace(CULL_DISTANCE, "")
            path.write_text("#version 450\n" + body)
    # Debian 12's glslang is older than this extension.
    unknown = "GL_EXT_texture_shadow_lod"
    return sorted(path for (_, text), path in distinct.items() if unknown not in text)


def complaint_about(paths: list[Path]) -> str:
    result = subprocess.run(["glslangValidator", *paths], capture_output=True, text=True)
    return result.stdout if result.returncode else ""


def main(tests: str) -> int:
    if os.environ.get("VKONGL_TEST_LANE", "").startswith("zink"):
        print("SKIP strict_glsl: glslang cannot make an image from a bindless handle")
        print("0 passed, 0 failed, 1 skipped")
        return 0
    with tempfile.TemporaryDirectory() as folder:
        shaders = emit_shaders(tests, Path(folder))
        assert len(shaders) > 100, f"only {len(shaders)} shaders were dumped"
        refused = 0
        for path in shaders if complaint_about(shaders) else []:
            if complaint := complaint_about([path]):
                refused += 1
                print(complaint, path.read_text())
    print(f"glslang refuses {refused} of {len(shaders)} shaders")
    return 1 if refused else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
