"""One WebGPU scene, through Dawn in Node and through wgpu in Deno."""

from pathlib import Path

import pytest
from harness import Driver, ProgramFailed, Scene, assert_same_scene, not_on_zink
from lib import lanes, servers

pytestmark = not_on_zink

SCENE = str(Path(__file__).parent / "webgpu" / "scene.mjs")
PICTURES = {"world", "halves"}


def installed(path: str) -> str:
    file = lanes.ROOT / ".deps" / "webgpu" / "node_modules" / path
    if not file.exists():
        raise servers.Unavailable(f"needs {path} from npm")
    return str(file)


def dawn(driver: Driver) -> Scene:
    driver.run(["node", SCENE, installed("webgpu/index.js")])
    return driver.scene()


def wgpu(driver: Driver, **variables: str) -> Scene:
    driver.run([installed("@deno/linux-x64-glibc/deno"), "run", "--unstable-webgpu", "--no-remote",
                "--no-config", "--allow-read", "--allow-write=.", SCENE],
               DENO_NO_UPDATE_CHECK="1", DENO_WEBGPU_BACKEND="vulkan",
               DENO_DIR=str(driver.folder / "deno"), **variables)
    return driver.scene()


def assert_like_reference(scene: Scene, reference: Scene) -> None:
    assert reference.counts == {"boxes": 19, "visible": 1}
    assert_same_scene(scene, reference, PICTURES)


def test_dawn(vkongl: Driver, lavapipe: Driver) -> None:
    reference = dawn(lavapipe)
    assert_like_reference(dawn(vkongl), reference)
    assert vkongl.made_pipelines()


def test_wgpu(vkongl: Driver, lavapipe: Driver) -> None:
    reference = wgpu(lavapipe)
    assert_like_reference(wgpu(vkongl, VKONGL_CONFORMANCE_VERSION="1.3.0.0"), reference)
    assert vkongl.made_pipelines()


def test_wgpu_hides_a_driver_that_claims_no_conformance(vkongl: Driver) -> None:
    with pytest.raises(ProgramFailed, match="no adapter"):
        wgpu(vkongl)
