"""Unmodified programs from Debian's packages, each compared with its own run on lavapipe."""

import os
import re
import shutil

import pytest
from harness import (DATA, LANE, ProgramFailed, assert_matches, is_drawn, matches, not_on_zink,
                     settled)
from lib import servers
from PIL import ImageStat

pytestmark = not_on_zink


def vkcube(driver, frames=10):
    return driver.last_frame(["vkcube", "--c", str(frames), "--width", "400", "--height", "400"])


def vkmark(scene):
    if scene == "texture" and LANE == "virgl":
        scene += ":anisotropy=1"  # there our shader takes other samples than lavapipe does
    # With no duration a scene is its first frame alone.
    return lambda driver: driver.last_frame(
        ["vkmark", "--winsys", "xcb", "-s", "320x240", "-p", "fifo",
         *["-b", f"{scene}:duration=0"] * 3])


def gtk(driver):
    with servers.xvfb() as display:
        driver.run(["gtk4-rendernode-tool", "render", "--renderer=vulkan", DATA / "scene.node",
                    "out.png"], GTK_A11Y="none", XDG_CACHE_HOME=str(driver.folder), **display)
    return driver.load("out.png")


def mpv(driver):
    options = """--no-config --ytdl=no --osc=no --osd-level=0 --ao=null --vo=gpu-next --pause
        --gpu-api=vulkan --gpu-context=x11vk --gpu-sw=yes --geometry=480x360
        --screenshot-high-bit-depth=no av://lavfi:testsrc2=s=320x240""".split()
    with servers.xvfb() as display:
        driver.run(["mpv", f"--script={DATA / 'screenshot.lua'}", *options], **display)
    return driver.load("mpv.png")


def vkd3d(demo):
    return lambda driver: driver.watch([f"vkd3d-{demo}"], settled(),
                                       LD_PRELOAD=os.environ["FROZEN_CLOCK"])


SCENES = ["vertex", "texture", "shading", "effect2d", "desktop", "cube"]
PICTURES = {
    "vkcube": vkcube,
    **{f"vkmark-{scene}": vkmark(scene) for scene in SCENES},
    "gtk": gtk,
    "mpv": mpv,
    "vkd3d-triangle": vkd3d("triangle"),
    "vkd3d-gears": vkd3d("gears"),
}


def test_vkcube(vkongl, lavapipe):
    """Lavapipe may lose its last frames at exit, and then needs more to get as far."""
    picture = vkcube(vkongl)
    assert vkongl.made_pipelines()
    assert is_drawn(picture)
    assert any(matches(picture, vkcube(lavapipe, frames)) for frames in [10, 11, 12, 13, 14] * 3)


@pytest.mark.parametrize("name", sorted(set(PICTURES) - {"vkcube"}))
def test_picture(vkongl, lavapipe, name):
    reference = PICTURES[name](lavapipe)
    picture = PICTURES[name](vkongl)
    assert vkongl.made_pipelines()
    assert_matches(picture, reference)


@pytest.mark.parametrize("name", ["vkcube", "vkmark-cube", "gtk", "mpv", "vkd3d-triangle"])
def test_there_is_no_picture_without_a_driver(no_driver, name):
    with pytest.raises(ProgramFailed):
        PICTURES[name](no_driver)


def test_vulkaninfo(vkongl):
    with servers.xvfb() as display:
        output = vkongl.run(["vulkaninfo", "--show-formats"], **display)
    assert re.search(r"deviceName += vkongl", output)
    assert "PRESENT_MODE_MAILBOX_KHR" in output
    assert "FORMAT_R8G8B8A8_UNORM" in output[output.index("Format Properties"):]


def test_vkmark_with_no_display(vkongl):
    output = vkongl.run(["vkmark", "--winsys", "headless", "-p", "mailbox", "-s", "320x240",
                         "-b", "cube:duration=0.3"])
    assert re.search(r"Device Name: +vkongl", output)
    assert re.search(r"vkmark Score: [1-9]", output)


def cube_colour(picture):
    """The mean hue of what is not vkcube's grey background, and its share of the picture."""
    cube = picture.getchannel("B").point(lambda blue: 255 * (blue not in (0, 51)))
    statistics = ImageStat.Stat(picture, cube)
    hue = [value / sum(statistics.mean) for value in statistics.mean]
    return hue, statistics.count[0] / (picture.width * picture.height)


def test_vkcube_on_wayland(vkongl, lavapipe):
    """It spins while it is on screen, so only what every frame shares can be compared."""
    program = "vkcube-wayland" if shutil.which("vkcube-wayland") else "vkcube --wsi wayland"
    command = f"{program} --width 640 --height 480".split()
    # Debian 12's vkcube shows nothing on a compositor that has no seat.
    reference, picture = (driver.watch(command, is_drawn, lambda: servers.weston(seat=True))
                          for driver in (lavapipe, vkongl))
    assert vkongl.made_pipelines()
    assert picture.getpixel((320, 3)) == reference.getpixel((320, 3))
    (colour, share), (reference_colour, reference_share) = map(cube_colour, (picture, reference))
    assert share == pytest.approx(reference_share, rel=0.2)
    assert colour == pytest.approx(reference_colour, abs=0.03)


def sdl_results(driver, renderer):
    with servers.xvfb() as display:
        output = driver.run(
            "/usr/libexec/installed-tests/SDL3/testautomation --filter Render --seed A".split(),
            statuses=(0, 1), SDL_RENDER_DRIVER=renderer, SDL_GPU_DRIVER="vulkan",
            SDL_AUDIO_DRIVER="dummy", **display)
    plain = re.sub(r"\x1b\[[\d;]*m", "", output)
    return set(re.findall(r">>> Test '(\w+)': Passed", plain))


@pytest.mark.parametrize("renderer", ["vulkan", "gpu"])
def test_sdl(vkongl, lavapipe, renderer):
    reference = sdl_results(lavapipe, renderer)
    assert len(reference) >= 12
    assert sdl_results(vkongl, renderer) >= reference
    assert vkongl.made_pipelines()
