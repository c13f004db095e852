"""Toolkits and front ends that are too large to install with the others."""

from collections.abc import Callable

import pytest
from harness import DATA, Driver, assert_matches, not_on_zink, settled
from lib import servers
from PIL import Image

pytestmark = not_on_zink


def private_home(driver: Driver) -> servers.Environment:
    return {"HOME": str(driver.folder), "XDG_CACHE_HOME": str(driver.folder / "cache"),
            "XDG_CONFIG_HOME": str(driver.folder / "config")}


def qt_quick(driver: Driver) -> Image.Image:
    return driver.watch(["/usr/lib/qt6/bin/qml", DATA / "scene.qml"], settled(),
                        QSG_RHI_BACKEND="vulkan", QT_QPA_PLATFORM="xcb", **private_home(driver))


def gstreamer(driver: Driver) -> Image.Image:
    pipeline = """videotestsrc pattern=colors ! video/x-raw,format=NV12
        ! vulkanupload ! vulkancolorconvert ! vulkansink""".split()
    return driver.watch(["gst-launch-1.0", *pipeline], settled(),
                        GST_REGISTRY=str(driver.folder.parent / "plugins"))


def retroarch(driver: Driver) -> Image.Image:
    return driver.watch(["retroarch", "--menu", "--config", DATA / "retroarch.cfg"], settled(),
                        **private_home(driver))


@pytest.mark.parametrize("program", [qt_quick, gstreamer, retroarch])
def test_picture(vkongl: Driver, lavapipe: Driver,
                 program: Callable[[Driver], Image.Image]) -> None:
    reference = program(lavapipe)
    picture = program(vkongl)
    assert vkongl.made_pipelines()
    assert_matches(picture, reference)
