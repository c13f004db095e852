"""The installed driver and its launcher, away from the build that made them."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from lib import lanes, servers


@pytest.fixture(scope="module")
def prefix(build):
    """Installed under DESTDIR and then moved, so that no recorded path can still be right."""
    with servers.scratch_folder() as folder:
        subprocess.run(["cmake", "--install", build, "--prefix", "/opt/elsewhere"], check=True,
                       env=servers.server_environment() | {"DESTDIR": str(folder / "stage")})
        yield (folder / "stage/opt/elsewhere").rename(folder / "a prefix")


@pytest.fixture
def user(no_driver, prefix):
    """Has the prefix on the search paths, and no setting of Vulkan's or ours."""
    environment = servers.server_environment()
    no_driver.environment = environment | {
        "PATH": f"{prefix / 'bin'}:{environment['PATH']}",
        "XDG_DATA_DIRS": str(prefix / "share"),
        "XDG_RUNTIME_DIR": str(no_driver.folder),
        "NODEVICE_SELECT": "1",
    }
    return no_driver


def devices(summary):
    return re.findall(r"deviceName += (\w+)", summary)


def test_the_loader_finds_it_with_no_setting(user):
    assert devices(user.run(["vulkaninfo", "--summary"])) == ["vkongl"]


def test_nothing_comes_from_the_checkout(user, prefix):
    loaded = user.run([prefix / "bin/vkongl-run", "vulkaninfo", "--summary"], LD_DEBUG="files")
    assert "libvulkan_vkongl.so" in loaded and devices(loaded) == ["vkongl"]
    assert not re.search(rf"[\s=:]{re.escape(str(lanes.ROOT))}/", loaded)
    manifest = json.loads((prefix / "share/vulkan/icd.d/vkongl_icd.json").read_text())
    assert not Path(manifest["ICD"]["library_path"]).is_absolute()


@pytest.mark.parametrize("first", ["ours", "theirs"])
def test_it_does_not_displace_lavapipe(user, prefix, build, first):
    lanes.manifest("lavapipe", build)
    folders = [str(prefix / "share"), "/usr/share"][::1 if first == "ours" else -1]
    user.environment["XDG_DATA_DIRS"] = ":".join(folders)
    names = devices(user.run(["vulkaninfo", "--summary"]))
    assert names.index("llvmpipe") < names.index("vkongl")
    assert devices(user.run([prefix / "bin/vkongl-run", "vulkaninfo", "--summary"])) == ["vkongl"]
    hidden = user.run(["vulkaninfo", "--summary"], VK_LOADER_DRIVERS_DISABLE="vkongl*")
    assert "vkongl" not in devices(hidden)


@pytest.mark.parametrize("command, status", [
    (["sh", "-c", "exit 42"], 42),
    (["/no/such/program"], 127),
    (["/dev/null"], 126),
])
def test_the_launcher_passes_on_the_status(user, prefix, command, status):
    user.run([prefix / "bin/vkongl-run", *command], statuses=(status,))


def test_the_man_page_has_every_option_and_setting(user, prefix):
    page = (prefix / "share/man/man1/vkongl-run.1").read_text().replace("\\-", "-")
    options = set(re.findall(r"--\w+", user.run([prefix / "bin/vkongl-run", "--help"])))
    settings = re.findall(r'"(VKONGL_\w+)"', (lanes.ROOT / "src/util/settings.c").read_text())
    assert options and settings
    assert [word for word in (*options, *settings) if word not in page] == []


def test_the_ci_recipe_of_the_docs(user):
    if not shutil.which("xauth"):
        pytest.skip("needs xauth")
    recipe = re.search(r"```sh ci-recipe\n(.*?)```", (lanes.ROOT / "docs/install.md").read_text(),
                       re.DOTALL)[1]
    output = user.run(["sh", "-ec", recipe])
    assert devices(output) == ["vkongl"]
    assert re.search(r"Selected GPU 0: vkongl.*llvmpipe", output)
