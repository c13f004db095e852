"""Prints all that vkongl's device offers, as JSON. It shares no table with the driver.

It asks through the loader, with structures that it lays out from the vk.xml named by REGISTRY."""

import ctypes as c
import functools
import json
import os
import re
from xml.etree import ElementTree

registry = ElementTree.parse(os.environ["REGISTRY"]).getroot()
types = {node.get("name") or node.findtext("name"): node for node in registry.find("types")
         if node.tag == "type"}
SCALARS = {"char": c.c_char, "uint8_t": c.c_uint8, "int32_t": c.c_int32, "float": c.c_float,
           "size_t": c.c_size_t, "uint64_t": c.c_uint64, "int64_t": c.c_int64,
           "VkDeviceSize": c.c_uint64}


def for_vulkan(node):
    return "vulkan" in node.get("api", "vulkan").split(",")


def read_constants():
    values = {}
    for provider in (*registry.iter("enums"), *registry.iter("feature"),
                     *registry.iter("extension")):
        for enum in provider.iter("enum"):
            if "offset" in enum.attrib:
                extension = int(enum.get("extnumber") or provider.get("number"))
                values[enum.get("name")] = 10**9 + 1000 * (extension - 1) + int(enum.get("offset"))
            elif "bitpos" in enum.attrib:
                values[enum.get("name")] = 1 << int(enum.get("bitpos"))
            elif enum.get("value", "").isdigit():
                values[enum.get("name")] = int(enum.get("value"))
    return values


constants = read_constants()


def members(name):
    return [member for member in types[name].findall("member") if for_vulkan(member)]


@functools.cache
def layout(name):
    if types[name].get("category") != "struct":
        return SCALARS.get(name, c.c_uint32)
    fields = []
    for member in members(name):
        text = "".join(member.itertext()).removesuffix(member.findtext("comment", ""))
        kind = c.c_void_p if "*" in text else layout(member.findtext("type"))
        for count in re.findall(r"\[(\w+)\]", text):
            kind *= constants.get(count) or int(count)
        fields.append((member.findtext("name"), kind))
    return type(name, (c.Structure,), {"_fields_": fields})


def make(name, **values):
    return layout(name)(sType=constants[members(name)[0].get("values")], **values)


def flatten(structure):
    for name, kind in structure._fields_:
        value = getattr(structure, name)
        if isinstance(value, c.Structure):
            yield from flatten(value) if name != "conformanceVersion" else ()
        elif isinstance(value, bytes):
            yield name, value.decode()
        elif name != "sType" and kind is not c.c_void_p:
            yield name, list(value) if isinstance(value, c.Array) else value


def providers(minor, extensions):
    """The parts of vk.xml that the device answers to."""
    yield from (version for version in registry.findall("feature")
                if for_vulkan(version) and int(version.get("number")[2:]) <= minor)
    yield from (node for node in registry.iter("extension") if node.get("name") in extensions)


def enumerate_all(function, kind, *arguments):
    count = c.c_uint32()
    function(*arguments, c.byref(count), None)
    items = (kind * count.value)()
    function(*arguments, c.byref(count), items)
    return list(items)


def query(function, physical, base, known=()):
    found = {}
    for name in (None, *(name for name in known
                         if base in types[name].get("structextends", "").split(","))):
        tail = name and make(name)
        head = make(base, pNext=tail and c.addressof(tail))
        function(physical, c.byref(head))
        found.update(flatten(tail or head))
    return found


def describe():
    vk = c.CDLL("libvulkan.so.1")
    application = make("VkApplicationInfo", apiVersion=1 << 22 | 4 << 12)
    instance = c.c_void_p()
    info = make("VkInstanceCreateInfo", pApplicationInfo=c.addressof(application))
    assert vk.vkCreateInstance(c.byref(info), None, c.byref(instance)) == 0
    ask = functools.partial(query, vk.vkGetPhysicalDeviceProperties2,
                            base="VkPhysicalDeviceProperties2")
    physical = next(device for device in map(c.c_void_p, enumerate_all(
        vk.vkEnumeratePhysicalDevices, c.c_void_p, instance))
        if ask(device)["deviceName"].startswith("vkongl"))

    listed = layout("VkExtensionProperties")
    extensions = sorted(extension.extensionName.decode() for extension in (
        *enumerate_all(vk.vkEnumerateInstanceExtensionProperties, listed, None),
        *enumerate_all(vk.vkEnumerateDeviceExtensionProperties, listed, physical, None)))
    minor = ask(physical)["apiVersion"] >> 12 & 0x3ff
    required = [item for provider in providers(minor, extensions) for item in provider.iter()]
    known = sorted({types[item.get("name")].get("alias", item.get("name"))
                    for item in required if item.tag == "type"})
    features = query(vk.vkGetPhysicalDeviceFeatures2, physical, "VkPhysicalDeviceFeatures2", known)

    formats = {}
    for item in (*registry.find("enums[@name='VkFormat']"),
                 *(item for item in required if item.get("extends") == "VkFormat")):
        answer = layout("VkFormatProperties")()
        if item.get("name") in constants:
            vk.vkGetPhysicalDeviceFormatProperties(physical, constants[item.get("name")],
                                                   c.byref(answer))
        if any(bits := list(dict(flatten(answer)).values())):
            formats[item.get("name").removeprefix("VK_FORMAT_")] = bits
    offers = {"minor": minor, "extensions": extensions, "formats": formats,
              "features": sorted(name for name, offered in features.items() if offered),
              "properties": ask(physical, known=known)}
    vk.vkDestroyInstance(instance, None)
    return offers


if __name__ == "__main__":
    print(json.dumps(describe()))
