"""Tells functions that plainly keep nothing between calls from those that may, such as a cache or a lazy singleton."""
import os
import sys

_known = set(sys.modules)
from opcode import opmap  # noqa: E402

# The project may have a module of this name, which it must still be able to import.
if "opcode" not in _known:
    del sys.modules["opcode"]

MUTATORS = {"setdefault", "update", "append", "add", "extend", "insert", "setattr", "globals", "vars"}
CONSTANTS = {"str", "bytes", "int", "float", "bool", "NoneType", "tuple", "frozenset", "Pattern", "Logger"}
CONSTANTS |= {"PosixPath", "WindowsPath", "function", "builtin_function_or_method", "_lru_cache_wrapper"}
# What these store goes into a new object, and the caller decides how long that lives.
MAKERS = {"__init__", "<listcomp>", "<dictcomp>", "<setcomp>", "<genexpr>"}
CALLS_TEST = {"_callTestMethod", "pytest_pyfunc_call"}
STANDARD = os.path.dirname(os.__file__) + os.sep
Module, Function, Code = type(sys), type(lambda: 0), type((lambda: 0).__code__)

cached, _verdicts = set(), {}


def key_of(code):
    """Code objects are slow to hash, and can be equal though their modules differ."""
    return code.co_filename, code.co_firstlineno, code.co_name


def may_keep(frame):
    code = frame.f_code
    key = key_of(code)
    known, surely, has_object = _verdicts.get(key, (None, False, False))
    if known is not code:
        surely, has_object = key in cached or _touches_state(code, frame.f_globals) or _stores(code), _has_object(code)
        _verdicts[key] = code, surely, has_object
    # A test that is inherited from another file has a `self` too, but one that ends with the test.
    return surely or (has_object and not (frame.f_back and frame.f_back.f_code.co_name in CALLS_TEST))


def _has_step(code, name):
    return opmap[name] in code.co_code[::2]


def _touches_state(code, names):
    """Whether it names something that outlives a call, or a function that does, as in `remember(read(path))`."""
    pending, reached = [(code, names)], {code}
    for code, names in pending:
        if _has_step(code, "STORE_GLOBAL"):
            return True
        values = [names[name] for name in code.co_names if name in names]
        for value in values:
            kind = type(value)
            if issubclass(kind, (type, Module)):
                members = [vars(value)[name] for name in code.co_names if name in vars(value)]
                if any(type(member) in (dict, list, set) for member in members):
                    return True
                if kind is Module and not is_standard(vars(value)):
                    values += [member for member in members if not any(member is each for each in values)]
            elif kind.__name__ not in CONSTANTS:
                return True
            elif kind is Function and value.__code__ not in reached and not is_standard(value.__globals__):
                reached.add(value.__code__)
                pending.append((value.__code__, value.__globals__))
    return False


def is_standard(names):
    """Whether these are the globals of a module of the standard library."""
    file = str(names.get("__file__", STANDARD))
    return file.startswith(STANDARD) and "-packages" not in file


def _stores(code):
    """Whether it may put a thing into an object that it was given."""
    stores = _has_step(code, "STORE_ATTR") or _has_step(code, "STORE_SUBSCR") or not MUTATORS.isdisjoint(code.co_names)
    return stores and code.co_name not in MAKERS


def _has_object(code):
    """A method or a closure may hand a thing to an object of any age."""
    first = code.co_varnames[: min(code.co_argcount, 1)]
    return (bool(code.co_freevars) or first in (("self",), ("cls",))) and code.co_name not in MAKERS


def watch_caches(functools):
    """`lru_cache` is written in C and leaves no frame, so the functions that it wraps are noted as it wraps them."""
    update_wrapper = functools.update_wrapper

    def noting(wrapper, wrapped, *args, **options):
        if type(wrapper).__name__ == "_lru_cache_wrapper" and type(getattr(wrapped, "__code__", None)) is Code:
            cached.add(key_of(wrapped.__code__))
        return update_wrapper(wrapper, wrapped, *args, **options)

    functools.update_wrapper = update_wrapper(noting, update_wrapper)
