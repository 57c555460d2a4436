"""Tells functions that plainly keep nothing between calls from those that may, such as a cache or a lazy singleton."""
import sys

MUTATORS = {"setdefault", "update", "append", "add", "extend", "insert", "setattr", "globals", "vars"}
CONSTANTS = {"str", "bytes", "int", "float", "bool", "NoneType", "tuple", "frozenset", "Pattern", "Logger"}
CONSTANTS |= {"PosixPath", "WindowsPath", "function", "builtin_function_or_method", "_lru_cache_wrapper"}

cached = set()
_verdicts = {}


def may_keep(frame):
    code = frame.f_code
    if code not in _verdicts:
        _verdicts[code] = code in cached or _may_keep(code, frame.f_globals)
    return _verdicts[code]


def _may_keep(code, names):
    from opcode import opname

    steps = {opname[step] for step in code.co_code[::2]}
    if "STORE_GLOBAL" in steps or any(_is_state(names[name], code) for name in code.co_names if name in names):
        return True
    # What these store goes into a new object, and the caller decides how long that lives.
    if code.co_name in ("__init__", "<listcomp>", "<dictcomp>", "<setcomp>", "<genexpr>"):
        return False
    if code.co_freevars or code.co_varnames[: min(code.co_argcount, 1)] in (("self",), ("cls",)):
        return True
    return "STORE_ATTR" in steps or "STORE_SUBSCR" in steps or not MUTATORS.isdisjoint(code.co_names)


def _is_state(value, code):
    kind = type(value)
    if issubclass(kind, (type, type(sys))):
        members = vars(value)
        return any(type(members.get(name)) in (dict, list, set) for name in code.co_names)
    return kind.__name__ not in CONSTANTS


def watch_caches(functools):
    """`lru_cache` is written in C and leaves no frame, so the functions that it wraps are noted as it wraps them."""
    update_wrapper = functools.update_wrapper

    def noting(wrapper, wrapped, *args, **options):
        if type(wrapper).__name__ == "_lru_cache_wrapper":
            cached.add(getattr(wrapped, "__code__", None))
        return update_wrapper(wrapper, wrapped, *args, **options)

    functools.update_wrapper = update_wrapper(noting, update_wrapper)
