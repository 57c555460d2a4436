"""Sees files being opened, listed and asked about, and programs being started."""
import os
import sys

import intentree_log as log
from intentree_keepers import watch_caches
from intentree_log import System, note, origin, place

EXISTENCE = {"exists", "lexists", "isfile", "isdir", "islink", "is_file", "is_dir", "is_symlink", "ismount"}
EXISTENCE |= {"realpath", "_joinrealpath", "resolve", "samefile", "_iterdir", "select_exists"}
IMPORT_SYSTEM = ("importlib._bootstrap", "_frozen_importlib", "zipimport")
REPLACES = os.O_TRUNC | os.O_EXCL
# Variables that only Python follows.
INCIDENTAL = ("PYTHON", "PYTEST_", "COV")

# The code of each of the project's modules, by its file.
module_code = {}
_made, _inherited = {}, dict(os.environ)


def callers(frame):
    """The standard library's frames between an event and the code that asked for it, as (module, function)."""
    found = []
    while frame and origin(frame)[0] == "standard":
        found.append((origin(frame)[1], frame.f_code.co_name))
        frame = frame.f_back
    return found


def use(frame, kind, path):
    path = place(path)
    if not path or _made.get(path) == log.scopes:
        return
    through = callers(frame)
    modules = [module for module, _ in through]
    if modules and modules[0].startswith(IMPORT_SYSTEM) and (kind != "read" or path.endswith((".py", ".pyc"))):
        return
    # Tracebacks and warnings quote source lines, and a search for installed packages lists all of sys.path.
    if "linecache" in modules or "inspect" in modules or "traceback" in modules:
        if ("inspect", "getsourcelines") not in through:
            return
    if kind != "read" and any(module.startswith("importlib.metadata") for module in modules):
        return
    if kind == "status":
        kind = "probed" if any(function in EXISTENCE for _, function in through) else "read"
    note(frame, kind, path)


def make(frame, path):
    path = place(path)
    if path:
        _made[path] = list(log.scopes)
        note(frame, "made", path)


def on_open(frame, path, mode, flags):
    # rmtree opens names relative to a folder's descriptor, which the event leaves out.
    if isinstance(path, int) or (mode is None and origin(frame)[1] == "shutil"):
        return
    if flags & REPLACES:
        make(frame, path)
    else:
        use(frame, "probed" if flags & os.O_WRONLY else "read", path)


def on_list(frame, path):
    use(frame, "listed", "." if path is None else path)


def on_rename(frame, source, target, *_):
    use(frame, "read", source)
    make(frame, target)


def on_database(frame, name):
    name = System.fsdecode(name)
    if name.startswith("file:"):
        from urllib.parse import unquote, urlsplit

        name = unquote(urlsplit(name).path)
    if name and name != ":memory:":
        use(frame, "read", name)


def on_library(frame, name):
    if name and place(name) and System.sep in System.fsdecode(name):
        note(frame, "native", place(name))


def on_exec(frame, code):
    name = getattr(code, "co_filename", "<")
    path = not name.startswith("<") and place(name)
    if path:
        module_code[path] = code
        if frame:
            note(frame, "loaded", path, importing=True)
        else:
            log.write("shared", "loaded", path)


def on_link(frame, source, link, *_):
    """A program that nobody watches may be given the link."""
    use(frame, "read", System.join(System.split(System.fsdecode(link))[0], System.fsdecode(source)))


def way_in(environment):
    """A place in the project to which a program's search path leads, or a variable that was set during the run."""
    for name, value in list((os.environ if environment is None else environment).items()):
        name, value = System.fsdecode(name), System.fsdecode(value)
        if name == "PATH" or (value != _inherited.get(name) and not name.startswith(INCIDENTAL)):
            for path in value.split(os.pathsep):
                if System.isabs(path) and place(path):
                    return place(path)
    return None


def started(frame, pid, folder, words, environment=None):
    # A program that has a way into the project is judged as one that starts there.
    folder = way_in(environment) or System.join(System.getcwd(), System.fsdecode(folder or "."))
    note(frame, "started", str(pid), folder, *map(System.fsdecode, words))


def on_spawn(frame, program, words, environment):
    if origin(frame)[1] != "subprocess":
        started(frame, "", None, [program, *words[1:]], environment)


EVENTS = {
    "open": on_open,
    "exec": on_exec,
    "os.listdir": on_list,
    "os.scandir": on_list,
    "os.rename": on_rename,
    "os.link": lambda frame, source, *_: use(frame, "read", source),
    "os.symlink": on_link,
    "os.chdir": lambda frame, path: use(frame, "probed", path),
    "sqlite3.connect": on_database,
    "ctypes.dlopen": on_library,
    "os.system": lambda frame, command: started(frame, "", None, ["sh", "-c", command]),
    "os.exec": lambda frame, program, words, env: started(frame, System.getpid(), None, [program, *words[1:]], env),
    "os.posix_spawn": on_spawn,
    "os.spawn": lambda frame, _, *rest: on_spawn(frame, *rest),
    "os.startfile": lambda frame, path, *_: started(frame, "", None, [path]),
}


def audit(event, args):
    if event in EVENTS:
        frame = sys._getframe().f_back
        if frame or event == "exec":
            guarded(EVENTS[event], frame, *args)


def guarded(action, *args):
    """A fault of the probe must not fail a test, nor pass for a test that used nothing."""
    try:
        action(*args)
    except Exception as error:
        log.write(log.scopes[-1] if log.scopes else "shared", "fault", type(error).__name__)


def hide_frame(error):
    """For a stand-in that passes an error on. Flask, for one, tells a missing module by the length of the traceback."""
    BaseException.with_traceback(error, error.__traceback__.tb_next)


class Asking:
    """Stands in for a function of `os` that raises no audit event. Like that, it does not bind as a method."""

    def __init__(self, function, kind):
        self.__wrapped__, self.kind = function, kind
        self.__name__ = self.__qualname__ = function.__name__
        self.__module__, self.__doc__ = "os", function.__doc__

    def __call__(self, *args, **options):
        __tracebackhide__ = True
        if options.get("dir_fd") is None:
            guarded(use, sys._getframe().f_back, self.kind, args[0] if args else options.get("path"))
        try:
            return self.__wrapped__(*args, **options)
        except BaseException as error:
            hide_frame(error)
            raise

    def __reduce__(self):
        return self.__name__


def watch():
    for name, kind in ("stat", "status"), ("lstat", "status"), ("access", "probed"), ("readlink", "probed"):
        function = getattr(os, name)
        setattr(os, name, Asking(function, kind))
        for able in os.supports_dir_fd, os.supports_fd, os.supports_follow_symlinks, os.supports_effective_ids:
            if function in able:
                able.add(getattr(os, name))
    # On Windows these do not go through os.stat.
    for name in "exists", "lexists", "isfile", "isdir", "islink":
        if isinstance(getattr(os.path, name), type(len)):
            setattr(os.path, name, Asking(getattr(os.path, name), "probed"))
    sys.addaudithook(audit)


def watch_subprocess(subprocess):
    """The audit event comes too early to name the child, whose own log is found by its process id."""
    execute = subprocess.Popen._execute_child
    parameters = execute.__code__.co_varnames[2:]

    def note_child(frame, pid, command, given):
        words = [command] if isinstance(command, (str, bytes, os.PathLike)) else list(command)
        words = ["sh", "-c", *words] if given.get("shell") else [given.get("executable") or words[0], *words[1:]]
        started(frame, pid, given.get("cwd"), words, given.get("env"))

    def _execute_child(self, command, *args, **options):
        if not isinstance(command, (str, bytes, os.PathLike)):
            command = list(command)
        given = dict(zip(parameters, args), **options)
        try:
            execute(self, command, *args, **options)
        except OSError:
            if command and isinstance(command, list):
                guarded(use, sys._getframe(1), "probed", command[0])
            raise
        guarded(note_child, sys._getframe(1), self.pid, command, given)

    subprocess.Popen._execute_child = _execute_child


def watch_ssl(ssl):
    """OpenSSL opens certificates by itself."""

    def noting(name):
        def load(self, *args, **options):
            for value in [*args[:2], *map(options.get, ("certfile", "keyfile", "cafile", "capath"))]:
                if value:
                    guarded(use, sys._getframe(1), "read", value)
            return method(self, *args, **options)

        method = getattr(ssl.SSLContext, name)
        setattr(ssl.SSLContext, name, load)

    noting("load_cert_chain")
    noting("load_verify_locations")


PATCHES = {"subprocess": watch_subprocess, "ssl": watch_ssl, "functools": watch_caches}
