"""Windows programs in Wine, through DXVK and through Wine's own Vulkan renderer."""

from collections.abc import Iterator

import pytest
import wine
from harness import Driver, assert_same_scene, not_on_zink

pytestmark = not_on_zink

EVERY_API = {"world", "first_frame", "window"}
LEVEL_10 = EVERY_API | {"normals", "multisampled", "particles"}
LEVEL_11 = LEVEL_10 | {"terrain", "edges", "marks"}


@pytest.fixture(scope="module")
def windows(tmp_path_factory: pytest.TempPathFactory) -> Iterator[wine.Wine]:
    with wine.start(tmp_path_factory.mktemp("wine")) as started:
        yield started


@pytest.mark.parametrize("command, dxvk, pictures", [
    pytest.param(["d3d9"], True, EVERY_API | {"fixed_functions"}, id="dxvk-9"),
    pytest.param(["d3d11", "10_0"], True, LEVEL_10, id="dxvk-10_0"),
    pytest.param(["d3d11", "11_0"], True, LEVEL_11, id="dxvk-11_0"),
    pytest.param(["d3d11", "11_0"], False, LEVEL_11, id="wine-11_0"),
])
def test_scene(windows: wine.Wine, vkongl: Driver, lavapipe: Driver, command: list[str], dxvk: bool,
               pictures: set[str]) -> None:
    reference = windows.run(lavapipe, *command, dxvk=dxvk)
    scene = windows.run(vkongl, *command, dxvk=dxvk)
    assert vkongl.made_pipelines()
    assert reference.counts["visible_samples"] > 10000
    if "time_passes" in reference.counts:
        reference.counts["time_passes"] = 1  # lavapipe's own timestamps are not always in order
    assert_same_scene(scene, reference, pictures)
