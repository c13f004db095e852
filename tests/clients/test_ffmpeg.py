"""ffmpeg's Vulkan filters, from upload to download."""

import pytest
from harness import Driver, assert_matches, difference, not_on_zink
from PIL import Image

pytestmark = not_on_zink

# The pixel format, and the filter. One that starts with [b] has a second input.
FILTERS = {
    "scale": ("nv12", "scale_vulkan=w=200:h=150"),
    "gblur": ("yuv420p", "gblur_vulkan=sigma=3"),
    "blend": ("rgba", "[b]blend_vulkan=all_mode=multiply"),
    "overlay": ("yuv420p", "[b]overlay_vulkan=x=40:y=30"),
    "bwdif": ("yuv420p", "bwdif_vulkan"),
    "nlmeans": ("yuv420p", "nlmeans_vulkan=s=20:p=3:r=5:t=1"),
    "avgblur": ("nv12", "avgblur_vulkan=sizeX=5"),
    "chromaber": ("rgba", "chromaber_vulkan=dist_x=8:dist_y=8"),
    "flip": ("p010", "flip_vulkan"),
    "transpose": ("yuv444p16", "transpose_vulkan"),
    "xfade": ("rgba", "[b]xfade_vulkan=transition=circleopen:duration=0.16"),
    "libplacebo": ("rgba", "libplacebo=w=400:h=300:upscaler=ewa_lanczos:deband=1"),
}


def third_frame(driver: Driver, pixels: str, vulkan_filter: str) -> Image.Image:
    upload = f"format={pixels},hwupload"
    graph = f"testsrc2=s=320x240,noise=alls=30,{upload}[a];"
    if vulkan_filter.startswith("[b]"):
        graph += f"smptebars=s=320x240,{upload}[b];"
    graph += f"[a]{vulkan_filter},hwdownload,format={pixels},trim=start_frame=2"
    driver.run(["ffmpeg", "-v", "warning", "-init_hw_device", "vulkan=v", "-filter_hw_device", "v",
                "-filter_complex", graph, "-frames:v", "1", "-update", "1", "-y", "out.png"])
    return driver.load("out.png")


@pytest.mark.parametrize("name", FILTERS)
def test_filter(vkongl: Driver, lavapipe: Driver, name: str) -> None:
    pixels, vulkan_filter = FILTERS[name]
    unfiltered = third_frame(lavapipe, pixels, "null")
    reference = third_frame(lavapipe, pixels, vulkan_filter)
    assert reference.size != unfiltered.size or difference(reference, unfiltered) > 0.02
    picture = third_frame(vkongl, pixels, vulkan_filter)
    assert vkongl.made_pipelines()
    assert_matches(picture, reference, allowed=0.0005)  # one wrong row is 0.4%
