"""Windows programs in Wine, through DXVK and through Wine's own Vulkan renderer."""

import re
from collections.abc import Iterator

import pytest
from harness import Driver, Scene, assert_same_scene, keeping_last_frame, not_on_zink
from lib import wine

pytestmark = not_on_zink

DXVK_ERROR = re.compile(r"^err: (?!.*(?:EDID|colorimetry)).*", re.MULTILINE)  # Xvfb has no monitor
EVERY_API = {"world", "first_frame", "window"}
LEVEL_10 = EVERY_API | {"normals", "multisampled", "particles"}
LEVEL_11 = LEVEL_10 | {"terrain", "edges", "marks"}


@pytest.fixture(scope="module")
def windows(tmp_path_factory: pytest.TempPathFactory) -> Iterator[wine.Wine]:
    with wine.start(tmp_path_factory.mktemp("wine")) as started:
        yield started


def draw(windows: wine.Wine, driver: Driver, program: str, *arguments: str, dxvk: bool) -> Scene:
    variables = windows.install(program, driver.folder, dxvk)
    with keeping_last_frame(variables["DISPLAY"]):
        output = driver.run(["wine", f"{program}.exe", *arguments], **variables)
        window = driver.grab_x11(variables).crop((0, 0, 320, 240))
    assert ("DXVK: " in output) == dxvk
    assert not DXVK_ERROR.findall(output)
    scene = driver.scene()
    scene.pictures["window"] = window
    return scene


@pytest.mark.parametrize("command, dxvk, pictures", [
    pytest.param(["d3d9"], True, EVERY_API | {"fixed_functions"}, id="dxvk-9"),
    pytest.param(["d3d11", "10_0"], True, LEVEL_10, id="dxvk-10_0"),
    pytest.param(["d3d11", "11_0"], True, LEVEL_11, id="dxvk-11_0"),
    pytest.param(["d3d11", "11_0"], False, LEVEL_11, id="wine-11_0"),
])
def test_scene(windows: wine.Wine, vkongl: Driver, lavapipe: Driver, command: list[str], dxvk: bool,
               pictures: set[str]) -> None:
    reference = draw(windows, lavapipe, *command, dxvk=dxvk)
    scene = draw(windows, vkongl, *command, dxvk=dxvk)
    assert vkongl.made_pipelines()
    assert reference.counts["visible_samples"] > 10000
    if "time_passes" in reference.counts:
        reference.counts["time_passes"] = 1  # lavapipe's own timestamps are not always in order
    assert_same_scene(scene, reference, pictures)
