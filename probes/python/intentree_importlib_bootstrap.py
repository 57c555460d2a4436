"""Sees every import, also of a module that is already loaded.

`warnings` passes over frames whose file has "importlib" and "_bootstrap" in its name. Under another name, this file
would take the blame for the warnings that modules give when they are imported.
"""
import _frozen_importlib as bootstrap
import builtins
import sys

import intentree_files as files
import intentree_log as log
from intentree_keepers import key_of
from intentree_log import System, origin, place

# Packages whose native code opens the files that it is given, unseen by Python.
OPEN_FILES_NATIVELY = set(
    """lxml h5py tables netCDF4 pyarrow polars duckdb cv2 torch tensorflow onnxruntime safetensors tokenizers
    sentencepiece xgboost lightgbm fiona rasterio pyogrio osgeo soundfile av fitz pymupdf pypdfium2 pygit2 pygame
    PyQt5 PyQt6 PySide2 PySide6 gi tkinter apsw lmdb plyvel pysam cffi _gdbm _dbm""".split()
)
# An import in a loop is traced this often for each test file, and from then on is put down to its module.
REPEATS = 20
IMPORTERS = {"import_module", "__import__"}

_patches, _files, _sought, _counts = {}, {}, {}, {}
# Top-level names of modules that are the project's, or that were sought in it, or that cannot be watched.
_of_interest = set(OPEN_FILES_NATIVELY)


def watch(patches):
    real_import, gcd_import, find_spec = builtins.__import__, bootstrap._gcd_import, bootstrap._find_spec
    load = bootstrap._load_unlocked

    def __import__(name, globals=None, locals=None, fromlist=(), level=0):
        __tracebackhide__ = True
        try:
            return real_import(name, globals, locals, fromlist, level)
        except BaseException as error:
            files.hide_frame(error)
            raise
        finally:
            if level or str(name).partition(".")[0] in _of_interest:
                files.guarded(on_statement, sys._getframe().f_back, name, globals, fromlist, level)

    def _gcd_import(name, package=None, level=0):
        __tracebackhide__ = True
        try:
            return gcd_import(name, package, level)
        except BaseException as error:
            files.hide_frame(error)
            raise
        finally:
            files.guarded(on_import, sys._getframe().f_back, absolute(name, package, level), ())

    def _find_spec(name, path, target=None):
        try:
            spec = find_spec(name, path, target)
        except BaseException as error:
            files.hide_frame(error)
            raise
        files.guarded(on_search, sys._getframe().f_back, name, path, spec)
        return spec

    def _load_unlocked(spec):
        __tracebackhide__ = True
        try:
            module = load(spec)
        except BaseException as error:
            files.hide_frame(error)
            raise
        if spec.name in _patches:
            files.guarded(_patches.pop(spec.name), module)
        return module

    for name, patch in patches.items():
        if name in sys.modules:
            files.guarded(patch, sys.modules[name])
        else:
            _patches[name] = patch
    builtins.__import__, bootstrap._gcd_import = __import__, _gcd_import
    bootstrap._find_spec, bootstrap._load_unlocked = _find_spec, _load_unlocked
    if "importlib.util" in sys.modules:
        sys.modules["importlib.util"]._find_spec = _find_spec
    # A .pth file may have imported some of the project already.
    for name, module in list(sys.modules.items()):
        file = getattr(module, "__dict__", {}).get("__file__")
        if isinstance(file, str) and place(file):
            log.write("shared", "loaded", place(file))


def absolute(name, package, level):
    if not level:
        return str(name)
    base = str(package).rsplit(".", level - 1)[0]
    return "%s.%s" % (base, name) if name else base


def on_search(frame, name, path, spec):
    """Notes the module's file, and each place in the project where a new file would be found in its stead."""
    file = spec and spec.has_location and place(spec.origin)
    folders = [] if spec and spec.origin in ("built-in", "frozen") else sys.path if path is None else path
    _sought[name] = []
    for folder in folders:
        stem = isinstance(folder, str) and System.join(folder, name.rpartition(".")[2])
        if stem and place(folder or "."):
            _sought[name] += filter(None, [place(stem + ".py"), place(System.join(stem, "__init__.py"))])
        if stem and spec and str(spec.origin).startswith((stem + ".", stem + System.sep)):
            break
    _files[name] = file
    if file or _sought[name]:
        _of_interest.add(name.partition(".")[0])
    if frame.f_code.co_name == "find_spec":
        on_import(frame, name, ())


def on_statement(frame, name, names, fromlist, level):
    if level:
        names = names or {}
        name = absolute(name, names.get("__package__") or names.get("__name__"), level)
    if frame and name.partition(".")[0] in _of_interest:
        on_import(frame, name, fromlist or ())


def on_import(frame, name, members):
    parts = name.split(".")
    if parts[0] not in _of_interest:
        return
    whose, importer = origin(frame)
    key = key_of(frame.f_code), frame.f_lasti, name, tuple(log.scopes)
    if whose == "project" and _counts.get(key, 0) > REPEATS:
        return
    if "*" in members:
        members = getattr(sys.modules.get(name), "__dict__", {}).get("__all__", ())
    modules = [".".join(parts[: end + 1]) for end in range(len(parts))] + ["%s.%s" % (name, each) for each in members]
    records = [("loaded", _files[module]) for module in modules if _files.get(module)]
    if whose == "package" and not records and parts[0] not in OPEN_FILES_NATIVELY:
        return
    if records or whose == "project" or frame.f_code.co_name in ("import_module", "find_spec"):
        records += [("probed", path) for module in modules for path in _sought.get(module, ())]
    if parts[0] in OPEN_FILES_NATIVELY and parts[0] in sys.modules and importer != parts[0]:
        records.append(("unseen", parts[0]))
    if not records:
        return
    count = _counts[key] = _counts.get(key, 0) + 1
    owners = log.owners(frame, True) if count <= REPEATS or whose != "project" else ["kept:" + importer]
    for owner in owners:
        for record in records:
            log.write(owner, *record)


def watch_django(loading):
    """Django takes a module that its settings name straight from `sys.modules`, once anyone has imported it."""
    cached_import = getattr(loading, "cached_import", None)

    def noting(module_path, class_name):
        files.guarded(on_import, sys._getframe(), module_path, ())
        return cached_import(module_path, class_name)

    if cached_import:
        loading.cached_import = noting


PATCHES = {"django.utils.module_loading": watch_django}


def note_submodules(test_files):
    """Code can use what anyone has imported: `a.b` after `import a`, or `sys.modules`. Its names show whether it does."""
    for module in list(sys.modules.values()):
        members = vars(module) if type(module) is type(sys) else {}
        path = isinstance(members.get("__file__"), str) and place(members["__file__"])
        if path not in files.module_code:
            continue
        used, codes = set(), [files.module_code[path]]
        for code in codes:
            used.update(code.co_names)
            codes += [each for each in code.co_consts if type(each) is type(code)]
        if any("modules" in code.co_names and not IMPORTERS.isdisjoint(code.co_names) for code in codes[1:]):
            for other in set(_files.values()) - test_files - {None, False}:
                log.write("code:" + path, "loaded", other)
        packages = [each.__name__ for each in members.values() if type(each) is type(sys)]
        packages += [name for name in used if name in _files]
        for package in packages:
            for name in used if package in _files and package.partition(".")[0] in _of_interest else ():
                inner = "%s.%s" % (package, name)
                if inner in _files and inner not in packages:
                    packages.append(inner)
                    if _files[inner]:
                        log.write("code:" + path, "loaded", _files[inner])
