"""Writes the tests' lists of Vulkan commands, structure types and result names."""

import re
import sys
import xml.etree.ElementTree as ElementTree
from pathlib import Path


def macro_list(name: str, items: list[str]) -> str:
    return f"#define {name}(X)" + "".join(f" \\\n    X({item})" for item in items)


def main(registry: Path, header: Path, output: Path) -> None:
    text = header.read_text()
    commands = re.findall(r"VKAPI_CALL (vk\w+)\(\s*(?:const )?(\w+)", text)
    levels: dict[str, list[str]] = {"GLOBAL": [], "INSTANCE": [], "DEVICE": []}
    for name, first_parameter in commands:
        if name == "vkGetInstanceProcAddr":
            continue
        if name == "vkGetDeviceProcAddr" or first_parameter in ("VkInstance", "VkPhysicalDevice"):
            levels["INSTANCE"].append(name)
        elif first_parameter in ("VkDevice", "VkQueue", "VkCommandBuffer"):
            levels["DEVICE"].append(name)
        else:
            levels["GLOBAL"].append(name)

    lines = ["#pragma once"]
    lines += [macro_list(f"{level}_COMMANDS", names) for level, names in levels.items()]
    results = text[text.index("typedef enum VkResult"):text.index("} VkResult;")]
    lines.append(macro_list("RESULTS", re.findall(r"(VK_\w+) = -?\d+,", results)))
    for struct in ElementTree.parse(registry).iterfind("types/type[@category='struct']"):
        member = struct.find("member[@values]")
        if member is not None:
            lines.append(f"#define STYPE_{struct.get('name')} {member.get('values')}")
        elif struct.get("alias"):
            lines.append(f"#define STYPE_{struct.get('name')} STYPE_{struct.get('alias')}")
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
