"""Fixtures for running whole programs. What a test drew stays under tests/clients in the build."""

import os
from pathlib import Path

import pytest
from lib import lanes, servers

pytest.register_assert_rewrite("harness")
from harness import Driver  # noqa: E402


def pytest_addoption(parser):
    parser.addoption("--build", type=Path, default=lanes.ROOT / "build")


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item, call):
    """What this machine lacks makes a skip."""
    report = (yield).get_result()
    if call.excinfo and call.excinfo.errisinstance(servers.Unavailable):
        report.outcome = "skipped"
        report.longrepr = (str(item.path), 0, str(call.excinfo.value))


def pytest_unconfigure(config):
    stats = config.pluginmanager.get_plugin("terminalreporter").stats
    for report in stats.get("skipped", []):
        print(f"SKIP {report.head_line}: {report.longrepr[2].removeprefix('Skipped: ')}")
    passed, failed, errors, skipped = (
        len(stats.get(outcome, [])) for outcome in ("passed", "failed", "error", "skipped"))
    print(f"{passed} passed, {failed + errors} failed, {skipped} skipped")


@pytest.fixture(scope="session")
def build(request):
    return request.config.getoption("build").resolve()


@pytest.fixture
def vkongl(build, tmp_path):
    """Our driver, on the lane that the tests were started on."""
    environment = {"VK_DRIVER_FILES": str(build / "vkongl_icd.json"), **os.environ}
    return Driver(environment, tmp_path / "vkongl")


@pytest.fixture
def lavapipe(build, tmp_path):
    environment = servers.server_environment()
    environment["VK_DRIVER_FILES"] = str(lanes.manifest("lavapipe", build))
    return Driver(environment, tmp_path / "lavapipe")


@pytest.fixture
def no_driver(tmp_path):
    environment = servers.server_environment() | {"VK_DRIVER_FILES": str(tmp_path / "none.json")}
    return Driver(environment, tmp_path / "none")
