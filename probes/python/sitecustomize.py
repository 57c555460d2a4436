# Every Python on which PYTHONPATH names this folder runs this file first, so it has to parse in Python 2 as well.
import os
import sys


def _start():
    here = os.path.dirname(os.path.abspath(__file__))
    if hasattr(sys, "addaudithook") and "intentree_log" not in sys.modules:
        import intentree_files
        import intentree_importlib_bootstrap
        import intentree_log
        import intentree_runners

        intentree_log.start(here)
        intentree_files.watch()
        patches = dict(intentree_files.PATCHES, **intentree_runners.PATCHES)
        intentree_importlib_bootstrap.watch(dict(patches, **intentree_importlib_bootstrap.PATCHES))

    # The program gets the search path, and the sitecustomize, that it would have had without this one.
    sys.path[:] = [entry for entry in sys.path if os.path.abspath(entry) != here]
    this = sys.modules.pop("sitecustomize")
    try:
        import sitecustomize  # noqa: F401
    except ImportError as error:
        if "sitecustomize" not in str(error):
            raise
    finally:
        sys.modules.setdefault("sitecustomize", this)


_start()
