"""A profile, which draws, stands for a real driver, which here does not. They must agree."""

import re

from cases import offers_on, run

PROFILES = {"evergreen": ("r600", "r600"), "fermi": ("fermi", "fermi-profile")}
# The real driver lacks it, but a release offered it under the profile.
KEPT = {"evergreen": "shaderStorageImageMultisample", "fermi": "largePoints"}
IMITATED = re.compile(r"max(PerStage|DescriptorSet|FragmentCombined)|min\w+BufferOffsetAlignment"
                      r"|maxImageDimension3D|maxImageArrayLayers")


def profiles(driver):
    profile, lane = PROFILES[driver]
    real, imitation = offers_on(driver), offers_on(lane)
    # A profile only ever lowers, so on its own driver it must change nothing.
    lowered = offers_on(driver, VKONGL_GL_PROFILE=profile)
    for kind in ("extensions", "features"):
        yield from (f"the profile takes {name}" for name in real[kind] if name not in lowered[kind])
        yield from (f"the driver lacks {name}" for name in imitation[kind]
                    if name not in real[kind] and name != KEPT[driver])
    if real["minor"] != imitation["minor"]:
        yield f"the driver has 1.{real['minor']}, and the profile 1.{imitation['minor']}"
    for name, value in real["properties"].items():
        for other in (lowered, imitation) if IMITATED.match(name) else ():
            if other["properties"][name] != value:
                yield f"{name} is {value}, and {other['properties'][name]} under the profile"


run(profiles, PROFILES)
