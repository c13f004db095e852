#!/usr/bin/env python3
"""Makes the driver's dispatch, extension, feature and property tables from vk.xml."""

import argparse
import re
import xml.etree.ElementTree as ET
from dataclasses import dataclass, field
from pathlib import Path

BANNER = "/* Generated from vk.xml by generate_tables.py. */\n"
VERSIONS = [f"VK_VERSION_1_{minor}" for minor in range(5)]
LEVELS = {
    "VkInstance": "LEVEL_INSTANCE",
    "VkPhysicalDevice": "LEVEL_PHYSICAL_DEVICE",
    "VkDevice": "LEVEL_DEVICE",
    "VkQueue": "LEVEL_DEVICE",
    "VkCommandBuffer": "LEVEL_DEVICE",
}
# The loader answers these itself, and passes none of them to a driver.
LOADER_COMMANDS = {
    "vkEnumerateInstanceLayerProperties",
    "vkEnumerateDeviceLayerProperties",
    "vkSubmitDebugUtilsMessageEXT",
}
# Members that two structures name differently, or alike with different meanings.
RENAMED = {
    ("VkPhysicalDeviceSubgroupProperties", "supportedStages"): "subgroupSupportedStages",
    ("VkPhysicalDeviceSubgroupProperties", "supportedOperations"): "subgroupSupportedOperations",
    ("VkPhysicalDeviceSubgroupProperties", "quadOperationsInAllStages"):
        "subgroupQuadOperationsInAllStages",
}


@dataclass
class Origin:
    """The core version and the extensions that bring a name."""

    minor: int | None = None
    extensions: list[str] = field(default_factory=list)


def for_vulkan(element: ET.Element) -> bool:
    return "vulkan" in element.get("api", "vulkan").split(",")


def text_of(element: ET.Element) -> str:
    parts = [element.text or ""]
    for child in element:
        parts += ["" if child.tag == "comment" else child.text or "", child.tail or ""]
    return " ".join("".join(parts).split())


def name_of(element: ET.Element) -> str:
    return element.get("name") or element.findtext("name") or element.findtext("proto/name") or ""


def holds(expression: str, present: set[str]) -> bool:
    """Evaluates a `depends` expression, in which + is and, and a comma is or."""
    expression = re.sub(r"[\w:]+", lambda name: str(int(name[0] in present)), expression)
    while len(expression) > 1:
        expression = re.sub(r"\((\d)\)", r"\1", expression)
        expression = re.sub(
            r"(^|\()(\d)([+,])(\d)",
            lambda m: m[1] + (min if m[3] == "+" else max)(m[2], m[4]),
            expression)
    return expression != "0"


class Registry:
    """The part of vk.xml that the core versions and the offered extensions bring."""

    def __init__(self, root: ET.Element, offered: list[str]) -> None:
        self.types = {name_of(t): t for t in root.findall("types/type") if for_vulkan(t)}
        self.commands = {name_of(c): c for c in root.findall("commands/command") if for_vulkan(c)}
        extensions = {name_of(e): e for e in root.findall("extensions/extension")}
        self.extensions = [extensions[name] for name in offered]
        self.origins: dict[str, Origin] = {}
        self.required_features: dict[str, int] = {}
        present = set(VERSIONS + offered)
        for version in root.findall("feature"):
            if name_of(version) in VERSIONS:
                for origin in self.required_by(version, present):
                    origin.minor = VERSIONS.index(name_of(version))
                for block in filter(for_vulkan, version.findall("require")):
                    for feature in block.findall("feature") if not block.get("depends") else ():
                        self.required_features[name_of(feature)] = VERSIONS.index(name_of(version))
        for extension in self.extensions:
            for origin in self.required_by(extension, present):
                origin.extensions.append(name_of(extension))

    def required_by(self, provider: ET.Element, present: set[str]) -> list[Origin]:
        names = {
            name_of(item)
            for block in provider.findall("require")
            if for_vulkan(block) and holds(block.get("depends", ""), present)
            for item in block
            if item.tag in ("command", "type")
        }
        return [self.origins.setdefault(name, Origin()) for name in sorted(names)]

    def offered_commands(self) -> list[str]:
        return sorted(set(self.origins) & set(self.commands) - LOADER_COMMANDS)

    def definition(self, command: str) -> ET.Element:
        return self.commands[self.commands[command].get("alias", command)]

    def structures_extending(self, base: str) -> list[ET.Element]:
        names = {self.types[n].get("alias", n) for n in self.origins if n in self.types}
        return [self.types[name] for name in sorted(names)
                if base in self.types[name].get("structextends", "").split(",")]


def parameters(command: ET.Element) -> list[ET.Element]:
    return [parameter for parameter in command.findall("param") if for_vulkan(parameter)]


def members(structure: ET.Element) -> list[tuple[str, str, str]]:
    """Each member's own name, its name in the flat structure, and its declaration there."""
    found = []
    for member in structure.findall("member"):
        name = name_of(member)
        # A list is the program's own to give room for, so it is filled by hand.
        is_list = member.get("len", "").endswith("Count") or any(
            other.get("len") == name for other in structure.findall("member"))
        if for_vulkan(member) and name not in ("sType", "pNext") and not is_list:
            flat = RENAMED.get((name_of(structure), name), name)
            found.append((name, flat, re.sub(rf"\b{name}\b", flat, text_of(member))))
    return found


def entry_points_header(registry: Registry) -> str:
    lines = [BANNER, "#pragma once\n", "#include <vulkan/vulkan.h>\n"]
    for name in sorted({name_of(registry.definition(c)) for c in registry.offered_commands()}):
        command = registry.commands[name]
        arguments = ", ".join(text_of(parameter) for parameter in parameters(command))
        result = command.findtext("proto/type")
        lines.append(f"VKAPI_ATTR {result} VKAPI_CALL vkongl_{name[2:]}({arguments});")
    return "\n".join(lines) + "\n"


def flat_groups(registry: Registry) -> dict[str, list[ET.Element]]:
    return {
        kind.lower(): [registry.types[f"VkPhysicalDevice{kind}"]]
        + registry.structures_extending(f"VkPhysicalDevice{kind}2")
        for kind in ("Features", "Properties")
    }


def tables_header(registry: Registry) -> str:
    lines = [BANNER, "#pragma once\n", '#include "vk/table_types.h"\n', "enum extension {"]
    lines += [f"    EXTENSION_{name_of(extension)[3:]}," for extension in registry.extensions]
    lines += ["    EXTENSION_COUNT,", "};\n"]
    for kind, structures in flat_groups(registry).items():
        flat = {name: text for s in structures for _, name, text in members(s)}
        lines += [f"struct {kind} {{", *(f"    {text};" for text in flat.values()), "};\n"]
    return "\n".join(lines)


def extension_table(registry: Registry) -> list[str]:
    lines = ["const struct extension_info extension_table[EXTENSION_COUNT] = {"]
    for extension in registry.extensions:
        name = name_of(extension)
        version = next(name_of(item) for item in extension.findall("require/enum")
                       if name_of(item).endswith("_SPEC_VERSION"))
        on_device = str(extension.get("type") == "device").lower()
        lines.append(f'    {{{{"{name}", {version}}}, {on_device}}},')
    return lines + ["};\n"]


def command_table(registry: Registry) -> list[str]:
    lines = ["const struct command_info command_table[] = {"]
    for name in registry.offered_commands():
        definition, origin = registry.definition(name), registry.origins[name]
        level = LEVELS.get(parameters(definition)[0].findtext("type") or "", "LEVEL_GLOBAL")
        version = "0" if origin.minor is None else f"VK_API_VERSION_1_{origin.minor}"
        extensions = ", ".join(f"EXTENSION_{e[3:]}" for e in origin.extensions) or "0"
        lines.append(f'    {{"{name}", (PFN_vkVoidFunction)vkongl_{name_of(definition)[2:]}, '
                     f"{level}, {version}, {len(origin.extensions)}, {{{extensions}}}}},")
    return lines + ["};", "const size_t command_count = ARRAY_SIZE(command_table);\n"]


def member_table(kind: str, structures: list[ET.Element]) -> list[str]:
    lines = [f"static const struct member_info {kind}_members[] = {{"]
    for structure in structures:
        name = name_of(structure)
        type_member = structure.find("member[@values]")
        s_type = "CORE_STRUCTURE" if type_member is None else type_member.get("values")
        for own, flat, _ in members(structure):
            lines.append(f'    {{"{flat}", {s_type}, offsetof({name}, {own}), '
                         f"offsetof(struct {kind}, {flat}), "
                         f"offsetof({name}, {own}) + sizeof((({name} *)0)->{own})}},")
    return lines + ["};", f"const struct member_table {kind}_table = "
                    f"{{{kind}_members, ARRAY_SIZE({kind}_members)}};\n"]


def required_feature_table(registry: Registry) -> list[str]:
    return ["const struct required_feature required_features[] = {",
            *(f'    {{"{name}", {minor}, offsetof(struct features, {name})}},'
              for name, minor in registry.required_features.items()),
            "};", "const size_t required_feature_count = ARRAY_SIZE(required_features);\n"]


def tables_source(registry: Registry) -> str:
    lines = [BANNER, '#include "vk/tables.h"', '#include "vk/entry_points.h"\n']
    lines += extension_table(registry) + command_table(registry) + required_feature_table(registry)
    for kind, structures in flat_groups(registry).items():
        lines += member_table(kind, structures)
    return "\n".join(lines)


def offered_extensions(table: Path, defined: list[str]) -> list[str]:
    text = re.sub(r"#ifdef (\w+)\n(.*?)#endif", lambda m: m[2] if m[1] in defined else "",
                  table.read_text(), flags=re.S)
    return ["VK_" + name for name in re.findall(r"^EXTENSION\((\w+),", text, flags=re.M)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("registry", type=Path)
    parser.add_argument("extensions", type=Path)
    parser.add_argument("output", type=Path, help="the folder to write to")
    parser.add_argument("defined", nargs="*", help="the VK_USE_PLATFORM_* macros of this build")
    options = parser.parse_args()

    registry = Registry(ET.parse(options.registry).getroot(),
                        offered_extensions(options.extensions, options.defined))
    options.output.mkdir(parents=True, exist_ok=True)
    (options.output / "entry_points.h").write_text(entry_points_header(registry))
    (options.output / "tables.h").write_text(tables_header(registry))
    (options.output / "tables.c").write_text(tables_source(registry))


if __name__ == "__main__":
    main()
