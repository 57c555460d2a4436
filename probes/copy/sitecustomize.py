# Leads Python to the scratch copy of `intentree challenge`. An editable install names the original folder, in the search
# path or in a finder of its own. Every Python below a test command runs this first, so it has to parse in Python 2 too.
import os
import sys


def _in_copy(path, original, copy):
    real = os.path.realpath(path)
    if not (real + os.sep).startswith(original + os.sep):
        return path
    moved = copy + real[len(original) :]
    # The copy has a virtual environment only as a link to the original's.
    return moved if os.path.realpath(moved) != real else path


class _Redirect(object):
    def __init__(self, move):
        # Imported before this finder is in place, or it would be asked to find what it needs itself.
        from importlib.util import spec_from_file_location

        self.move = move
        self.spec_of = spec_from_file_location

    def find_spec(self, name, path=None, target=None):
        after = sys.meta_path[sys.meta_path.index(self) + 1 :]
        for finder in after:
            spec = finder.find_spec(name, path, target) if hasattr(finder, "find_spec") else None
            if spec is not None:
                return self.moved(spec)
        return None

    def moved(self, spec):
        if not spec.has_location or self.move(spec.origin) == spec.origin:
            return spec
        folders = spec.submodule_search_locations
        folders = folders and [self.move(folder) for folder in folders]
        return self.spec_of(spec.name, self.move(spec.origin), submodule_search_locations=folders)


def _start():
    here = os.path.dirname(os.path.abspath(__file__))
    sys.path[:] = [entry for entry in sys.path if os.path.abspath(entry) != here]
    original, copy = os.environ.get("INTENTREE_ORIGINAL"), os.environ.get("INTENTREE_COPY")
    if original and copy and sys.version_info[0] > 2:

        def move(path):
            return _in_copy(path, original, copy)

        sys.path[:] = [move(entry) if os.path.isabs(entry) else entry for entry in sys.path]
        sys.meta_path.insert(0, _Redirect(move))

    this = sys.modules.pop("sitecustomize")
    try:
        import sitecustomize  # noqa: F401
    except ImportError as error:
        if "sitecustomize" not in str(error):
            raise
    finally:
        sys.modules.setdefault("sitecustomize", this)


_start()
