"""Nothing that a release offered is lost. released/ has describe.py's output for commit ef90dc6."""

import json

from cases import BUILD, HERE, offers_on, output_on, run
from describe import registry
from lib.servers import Unavailable

RECORDED_WITH = "Mesa 25.0"
FLAGS = ("--info", "--help", "--version")
SETTINGS = {
    "VKONGL_API_VERSION": "1.2 1.3 1.4",
    "VKONGL_BINDLESS": "auto always never",
    "VKONGL_DEBUG": "gl shaders bindings stats readback help",
    "VKONGL_GL_PROFILE": "native r600 fermi svga",
}

LIMIT_TYPES = {member.findtext("name"): set(member.get("limittype").split(","))
               for member in registry.iter("member") if member.get("limittype")}


def is_kept(kinds, old, new):
    if "range" in kinds:
        return new[0] <= old[0] and new[1] >= old[1]
    if isinstance(old, list):
        return all(is_kept(kinds, *pair) for pair in zip(old, new))
    if "bitmask" in kinds:
        return not old & ~new
    if "min" in kinds:
        return new <= old
    return new >= old if kinds & {"max", "bits"} else True


def lost_offers(lane):
    if RECORDED_WITH not in output_on(lane, BUILD / "vkongl-run", "--info"):
        raise Unavailable(f"the list is that of {RECORDED_WITH}")
    old, new = json.loads((HERE / "released" / f"{lane}.json").read_text()), offers_on(lane)
    for kind in ("extensions", "features"):
        yield from (f"{name} is lost" for name in old[kind] if name not in new[kind])
    for name, bits in old["formats"].items():
        if not is_kept({"bitmask"}, bits, new["formats"].get(name, [0, 0, 0])):
            yield f"{name} lost features"
    for name, value in old["properties"].items():
        if not is_kept(LIMIT_TYPES[name], value, new["properties"][name]):
            yield f"{name} went from {value} to {new['properties'][name]}"


def lost_controls():
    for flag in FLAGS:
        if not output_on("llvmpipe", BUILD / "vkongl-run", flag):
            yield f"{flag} prints nothing"
    for name, values in SETTINGS.items():
        for value in (*values.split(), "unknown"):
            said = output_on("llvmpipe", BUILD / "vkongl-run", "--info", **{name: value})
            if ("ignoring" in said) != (value == "unknown"):
                yield f"{name}={value} is not read as it was"


def released(case):
    return lost_controls() if case == "controls" else lost_offers(case)


run(released, ("llvmpipe", "r600", "virgl", "controls"))
