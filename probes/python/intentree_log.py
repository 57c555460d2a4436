"""Writes down what this process uses, and on whose behalf. src/watch/python/log.ts reads it.

A record is an owner, a kind and some values. The owner is one of:
  test:<file>, fixture:<name>  the test file or the long-lived fixture that is running
  code:<file>                  the module that is loading
  kept:<file>                  a module that may keep the thing for its later callers
  kept:                        another package, or unknown code, that may keep it
  shared                       set-up outside any test
  runner                       the test runner's own doing
"""
import os
import sys

from intentree_keepers import cached, is_standard, key_of, may_keep

RUNNERS = {"_pytest", "pytest", "pluggy", "py", "xdist", "execnet"}
# These read every source file, whatever the test does.
TOOLS = {"coverage", "pytest_cov", "hypothesis"}
# The stack of a thread or a task does not show who waits for its result.
DETACHED = {"threading", "asyncio.events"}
CACHES = {"__pycache__", ".pytest_cache", ".hypothesis"}
PACKAGE_FOLDERS = ("site-packages", "dist-packages")


class System:
    """Held here because tests replace the functions of `os`, and pyfakefs also a module's own names for them."""

    open, write, close, getcwd, getpid, fspath = os.open, os.write, os.close, os.getcwd, os.getpid, os.fspath
    readlink, fsdecode, sep = os.readlink, os.fsdecode, os.sep
    isabs, join, split, normpath = os.path.isabs, os.path.join, os.path.split, os.path.normpath
    append = os.O_WRONLY | os.O_APPEND | os.O_CREAT | getattr(os, "O_BINARY", 0)


scopes = []
_written, _real_folders, _places, _origins = set(), {}, {}, {}


def start(folder):
    global _log, _root, _own_names, _probe, _environment
    with open(os.path.join(folder, "settings"), "rb") as file:
        root, *names = os.fsdecode(file.read()).split("\0")
    _root, _own_names, _probe = os.path.join(root, ""), set(names), folder
    prefix = os.path.join(sys.prefix, "")
    _environment = prefix if prefix.startswith(_root) and prefix != _root else "\0"
    _log = os.path.join(folder, "logs", "%d-%s" % (os.getpid(), os.urandom(4).hex()))
    write("runner", "process", str(os.getpid()), str(os.getppid()), *getattr(sys, "argv", [])[:1])


def write(*fields, again=False):
    """Each record goes out at once, as a process may be killed, or fork."""
    if fields in _written and not again:
        return
    _written.add(fields)
    try:
        log = System.open(_log, System.append, 0o600)
        try:
            System.write(log, ("\0".join(fields) + "\0\1\n").encode("utf-8", "replace"))
        finally:
            System.close(log)
    except OSError:
        pass


def place(path):
    """The absolute form of a path that is the project's, or lies in an installed copy of one of its packages."""
    try:
        path = System.readlink("/proc/self/fd/%d" % path) if isinstance(path, int) else System.fsdecode(path)
        if not System.isabs(path):
            path = System.join(System.getcwd(), path)
    except (OSError, TypeError, ValueError):
        return None
    if path not in _places:
        _places[path] = None if "\0" in path else _place(path)
    return _places[path]


def _place(path):
    plain = System.normpath(path)
    parts = plain.split(System.sep)
    if not CACHES.isdisjoint(parts):
        return None
    for at, part in enumerate(parts):
        if part in PACKAGE_FOLDERS:
            name = "".join(parts[at + 1 : at + 2])
            return plain if name in _own_names else None
    if ".." in path or not (plain + System.sep).startswith(_root):
        folder, name = System.split(path)
        if folder not in _real_folders:
            _real_folders[folder] = _resolve(folder)
        plain = _resolve(System.join(_real_folders[folder], name), _real_folders[folder])
    return plain if (plain + System.sep).startswith(_root) and not plain.startswith(_environment) else None


def _resolve(path, real_folder=None, links=0):
    """As os.path.realpath, which would call functions that a test may have replaced."""
    folder, name = System.split(path)
    if folder == path:
        return path
    folder = real_folder or _resolve(folder, None, links)
    path = System.normpath(System.join(folder, name))
    try:
        return _resolve(System.join(folder, System.readlink(path)), None, links + 1) if links < 20 else path
    except (OSError, ValueError):
        return path


def origin(frame):
    """Whose code a frame runs: ("project", its file), ("package", its name), or ("standard", its module)."""
    names = frame.f_globals
    file = names.get("__file__")
    if not isinstance(file, str):
        return "standard", str(names.get("__name__"))
    if file not in _origins:
        module = str(getattr(names.get("__spec__"), "name", None) or names.get("__name__"))
        if file.startswith(_probe) or is_standard(names):
            _origins[file] = "standard", module
        else:
            own = place(file)
            _origins[file] = ("project", own) if own else ("package", module.partition(".")[0])
    return _origins[file]


def note(frame, kind, *values, importing=False):
    for owner in owners(frame, importing):
        write(owner, kind, *values)


def owners(frame, importing):
    """A module loads once, and a cache fills once, so the test that happens to be running is not the only user."""
    scope = scopes[-1] if scopes else None
    found, nearest, for_project, in_test = [], None, False, False
    while frame:
        whose, name = origin(frame)
        loading = frame.f_code.co_name == "<module>" and frame.f_globals.get("__name__") != "__main__"
        if whose != "standard" and not nearest:
            nearest = whose, name
            if name in TOOLS and not importing:
                return ["runner"]
        if whose == "project":
            if loading:
                return found + ["code:" + name]
            for_project = True
            in_test = in_test or scope == "test:" + name
            if frame.f_code.co_name != "<module>" and may_keep(frame):
                found.append("kept:" + name)
        elif whose == "package":
            if name in RUNNERS:
                if not in_test and not for_project and not importing and nearest[1] in RUNNERS and not scope:
                    return ["runner"]
                if name == "pluggy":
                    break
            elif not in_test and name not in TOOLS and (loading or may_keep(frame)):
                found.append("kept:")
        elif name == "unittest.loader" and not nearest and not importing:
            return ["runner"]
        elif not in_test and (name in DETACHED or key_of(frame.f_code) in cached):
            found.append("kept:")
        frame = frame.f_back
    if not importing and not for_project and (nearest[1] in RUNNERS if nearest else not scope):
        return ["runner"]
    return found + [scope or "shared"]
