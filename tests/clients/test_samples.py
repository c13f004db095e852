"""The viewer and the compute sample."""

import os
import subprocess

import pytest
from harness import DATA, LANE, assert_matches, difference, matches
from lib import servers
from PIL import Image, ImageChops

# What Debian 13's lavapipe draws for `viewer --size 640x480 --output viewer.png`.
STORED = Image.open(DATA / "viewer.png").convert("RGB")
PUSH = "vkCmdPushDescriptorSetWithTemplate2"


@pytest.fixture
def vkongl(vkongl):
    if os.environ.get("VKONGL_TEST_VALIDATE") == "1":
        vkongl.environment["VK_INSTANCE_LAYERS"] = "VK_LAYER_KHRONOS_validation"
    return vkongl


@pytest.fixture
def viewer(build):
    return [build / "viewer", "--size", "640x480"]


def test_the_comparison_tells_wrong_pictures():
    assert difference(STORED, STORED) == 0
    assert not matches(STORED.transpose(Image.FLIP_TOP_BOTTOM), STORED)
    assert not matches(Image.merge("RGB", STORED.split()[::-1]), STORED)
    assert not matches(ImageChops.offset(STORED, 1, 0), STORED)
    black = Image.new("RGB", STORED.size)
    assert not matches(black, black)


def test_compute(vkongl, build):
    output = vkongl.run([build / "compute"])
    assert "Running on vkongl" in output
    assert "Fibonacci number 31 is 1346269" in output


def test_viewer_with_no_display(vkongl, viewer):
    output = vkongl.run([*viewer, "--output", "out.png"], VKONGL_API_VERSION="1.2")
    assert "Running on vkongl" in output and f"with {PUSH}KHR\n" in output
    assert_matches(vkongl.load("out.png"), STORED)


def test_viewer_animates_as_on_lavapipe(vkongl, lavapipe, viewer):
    command = [*viewer, "--frames", "3", "--output", "out.png"]
    if "maintenance6" in lavapipe.run(command, statuses=(0, 1)):
        pytest.skip("this lavapipe is too old for the viewer")
    assert not matches(lavapipe.load("out.png"), STORED)
    screen = vkongl.last_frame(command)
    assert_matches(vkongl.load("out.png"), lavapipe.load("out.png"))
    # Zink's own swapchain may drop the last swap before it is destroyed.
    if not LANE.startswith("zink"):
        assert_matches(screen, lavapipe.load("out.png"))


@pytest.mark.parametrize("debug", ["gl", "gl,readback"])
def test_viewer_on_x11(vkongl, viewer, debug):
    screen = vkongl.last_frame([*viewer, "--still", "--frames", "5"], VKONGL_DEBUG=debug)
    assert "Running on vkongl" in vkongl.output()
    assert_matches(screen, STORED)


def test_viewer_on_wayland(vkongl, viewer):
    glfw = subprocess.check_output(["pkg-config", "--modversion", "glfw3"], text=True)
    if glfw.startswith("3.3"):
        pytest.skip("GLFW 3.3 is built for X11 alone")
    # GLFW 3.4 crashes as it starts on a compositor that has no seat.
    screen = vkongl.watch([*viewer, "--still"], lambda shot: matches(shot, STORED),
                          lambda: servers.weston(seat=True))
    assert vkongl.made_pipelines()
    assert_matches(screen, STORED)


def test_viewer_through_the_core_name(vkongl, viewer):
    # The validation layer holds a 1.4 device to features that the override does not add.
    vkongl.environment.pop("VK_INSTANCE_LAYERS", None)
    output = vkongl.run([*viewer, "--output", "out.png"], VKONGL_API_VERSION="1.4")
    assert "Running on vkongl" in output and f"with {PUSH}\n" in output
    assert_matches(vkongl.load("out.png"), STORED)


def test_viewer_from_a_bindless_table(vkongl, viewer):
    output = vkongl.run([*viewer, "--bindless", "--output", "out.png"])
    assert "Running on vkongl" in output
    if LANE == "zink-always":
        assert "The table has 4096 slots" in output
    assert_matches(vkongl.load("out.png"), STORED)


@pytest.mark.parametrize("option", ["--frames=0", "--frames=2x", "--size=640", "--size=1x", "x"])
def test_viewer_refuses_a_bad_option(vkongl, viewer, option):
    assert "Usage:" in vkongl.run([*viewer, option], statuses=(1,))
