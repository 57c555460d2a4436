"""Learns from pytest and unittest which test file is running."""
import sys

import intentree_log as log
from intentree_files import guarded
from intentree_importlib_bootstrap import note_submodules
from intentree_log import place


class Running:
    """While a test file runs. A runner that a test starts in its own process still works for that test."""

    last, files = None, set()

    def __init__(self, file):
        self.path = file and not log.scopes and place(file)

    def __enter__(self):
        if self.path:
            if Running.last != self.path:
                Running.last = self.path
                Running.files.add(self.path)
                log.write("test:" + self.path, "runs", again=True)
            log.scopes.append("test:" + self.path)

    def __exit__(self, *_):
        if self.path:
            log.scopes.pop()


def file_of(node):
    return str(getattr(node, "path", None) or node.fspath)


def fixtures_of(request):
    return set(getattr(request, "_fixture_defs", ()))


def watch_pytest(config):
    """Adds a built-in plugin. One named in PYTEST_PLUGINS would stop a pytest whose command sets its own PYTHONPATH."""
    from pluggy import HookimplMarker

    around = HookimplMarker("pytest")(hookwrapper=True, tryfirst=True)

    def pytest_plugin_registered(plugin):
        members = vars(plugin) if isinstance(plugin, type(sys)) else {}
        path = members.get("__file__") and place(members["__file__"])
        if path and any(name.startswith("pytest_") for name in members):
            log.write("shared", "hooks", path)

    def pytest_configure(config):
        log.write("runner", "pytest")
        settings = getattr(config, "inipath", None)
        if settings and place(settings) and settings.name not in ("pyproject.toml", "setup.cfg"):
            log.write("shared", "read", place(settings))

    @around
    def pytest_make_collect_report(collector):
        import pytest

        in_file = collector.getparent(pytest.File) and not isinstance(collector, pytest.Package)
        with Running(in_file and file_of(collector)):
            yield

    @around
    def pytest_runtest_protocol(item):
        with Running(file_of(item)):
            yield

    @around
    def pytest_runtest_teardown(item):
        if log.scopes:
            for name in fixtures_of(getattr(item, "_request", None)).union(getattr(item, "fixturenames", ())):
                log.write(log.scopes[0], "uses", "fixture:" + name)
            # A report may list an inherited test under the file that defines it.
            home = place(log.System.join(str(item.config.rootdir), item.location[0]))
            if home and "test:" + home != log.scopes[0]:
                log.write("test:" + home, "uses", log.scopes[0])
        yield

    @around
    def pytest_fixture_setup(fixturedef, request):
        if fixturedef.scope not in ("session", "package") or not log.scopes:
            yield
            return
        scope = "fixture:" + fixturedef.argname
        log.write(log.scopes[-1], "uses", scope)
        log.scopes.append(scope)
        try:
            yield
        finally:
            log.scopes.pop()
        code = getattr(fixturedef.func, "__code__", None)
        if code and "getfixturevalue" in code.co_names:
            for name in fixtures_of(request):
                log.write(scope, "uses", "fixture:" + name)

    def pytest_sessionfinish():
        finish()

    plugin = sys.modules["intentree_pytest"] = type(sys)("intentree_pytest", "PYTEST_DONT_REWRITE")
    vars(plugin).update({name: hook for name, hook in locals().items() if name.startswith("pytest_")})
    config.default_plugins += ("intentree_pytest",)


def watch_unittest(unittest):
    def within_file(owner, name, position):
        method = getattr(owner, name)

        def run(*args, **options):
            __tracebackhide__ = True
            with Running(getattr(sys.modules.get(type(args[position]).__module__), "__file__", None)):
                return method(*args, **options)

        setattr(owner, name, run)

    within_file(unittest.TestCase, "__call__", 0)
    within_file(unittest.TestSuite, "_handleClassSetUp", 1)
    within_file(unittest.TestSuite, "_handleModuleFixture", 1)
    import atexit

    atexit.register(finish)


def finish():
    if Running.last and not log.scopes:
        Running.last = None
        guarded(note_submodules, Running.files)


# unittest leaves the frames of modules that have this name out of its tracebacks.
__unittest = True

PATCHES = {"_pytest.config": watch_pytest, "unittest": watch_unittest}
