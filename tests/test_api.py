"""The public names and signatures are promised, and api.txt lists them.

A line there may gain an optional argument, and must never be lost. After adding to the API, run
``python -m tests.test_api``, and read the difference before you commit it.
"""

import ast
import inspect
import re
import sys
import textwrap
from functools import reduce
from pathlib import Path

import pytest

import geostat_widgets as gw
from geostat_widgets import course, datasets
from geostat_widgets.compute.estimation.validation import CategoryValidation
from geostat_widgets.workflows.study import Study

PINNED = Path(__file__).with_name("api.txt")
MODULES = {"gw": gw, "gw.datasets": datasets, "course": course}
OBVIOUS = {"self", "samples", "column", "seed"}  # they mean the same everywhere


def is_ours(kind):
    return inspect.isclass(kind) and kind.__module__.startswith("geostat_widgets.")


def signature(function):
    """Without the annotations, which may become more exact."""
    given = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in given if each.name != "self"]
    return re.sub(r"<function .*? at 0x\w+>", "...", str(inspect.Signature(bare)))


def members(kind):
    """With the attributes that are only annotated, or only set on an instance."""
    found = {}
    for base in filter(is_ours, reversed(kind.__mro__)):
        for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(base)))):
            match node:
                case ast.Attribute(value=ast.Name(id="self"), attr=name, ctx=ast.Store()):
                    found[name] = None
        found |= dict.fromkeys(inspect.get_annotations(base)) | dict(vars(base))
    found.pop("children", None)  # how a widget is laid out is not promised
    return {name: value for name, value in found.items() if not name.startswith("_")}


def function_of(member):
    for wrapped in ("fget", "func", "__func__"):
        member = getattr(member, wrapped, member)
    return member if inspect.isfunction(member) else None


def results_of(function):
    """The classes of ours that it returns."""
    returned = function.__annotations__.get("return", "")
    paths = re.findall(r"[\w.]+", getattr(returned, "__name__", None) or str(returned))
    module = sys.modules[function.__module__]
    found = [reduce(lambda at, name: getattr(at, name, None), p.split("."), module) for p in paths]
    return list(filter(is_ours, found))


def type_arguments(kind):
    bases = vars(kind).get("__orig_bases__", ())
    return [each for base in bases for each in getattr(base, "__args__", ())]


def is_result(kind):
    """An app's type argument is its study, which it never gives out."""
    return is_ours(kind) and not issubclass(kind, Study)


def api():
    """The lines of api.txt, and every class that they list."""
    lines, classes, results = set(), {}, [CategoryValidation]  # which no annotation names
    for prefix, module in MODULES.items():
        for name in module.__all__:
            value = getattr(module, name)
            plain = inspect.ismodule(value) or name in ("InputError", "GeostatWarning")
            lines.add(f"{prefix}.{name}{'' if plain else signature(value)}")
            if is_ours(value):
                classes[value] = f"{prefix}.{name}"
                results += filter(is_result, type_arguments(value))
            elif inspect.isfunction(value):
                results += results_of(value)
    waiting, seen = [*classes, *results], set()
    while waiting:
        if (kind := waiting.pop()) in seen:
            continue
        seen.add(kind)
        title = classes.get(kind, f"result {kind.__name__}")
        for name, member in members(kind).items():
            is_method = inspect.isfunction(member) or isinstance(member, classmethod)
            lines.add(f"{title}.{name}{signature(getattr(kind, name)) if is_method else ''}")
            if (function := function_of(member)) and not title.startswith("course"):
                waiting += results_of(function)
    return sorted(lines), seen


def library():
    """The public functions and classes, results included, that are not of a widget or a lesson."""
    named = [getattr(module, name) for module in (gw, datasets) for name in module.__all__]
    found = {*filter(callable, named), *api()[1]}
    kept = [each for each in found if each.__module__.split(".")[1] not in ("widgets", "course")]
    return sorted(kept, key=lambda each: (each.__name__, each.__module__))


def written(value):
    """Its own docstring: not a base's, nor the signature that a dataclass makes up for one."""
    text = value.__doc__ or ""
    return "" if text.startswith(f"{value.__name__}(") else inspect.cleandoc(text)


def listed(text, title):
    """The names that head the entries of a numpydoc section."""
    section = re.search(rf"(?ms)^{title}\n-+\n(.*?)(?=^\w+\n-{{3,}}$|\Z)", text)
    heads = re.findall(r"(?m)^\S[^:\n]*", section[1]) if section else []
    return {name.strip(" *") for head in heads for name in head.split(",")}


def arguments(value):
    """Errors have no signature, and nobody builds a result."""
    built = inspect.isfunction(value) or value in (getattr(gw, name) for name in gw.__all__)
    is_error = inspect.isclass(value) and issubclass(value, Exception)
    return set(inspect.signature(value).parameters) if built and not is_error else set()


LIBRARY = library()
CLASSES = list(filter(inspect.isclass, LIBRARY))


def test_the_api_is_the_one_that_is_pinned():
    pinned, found = set(PINNED.read_text("utf-8").splitlines()), set(api()[0])
    assert sorted(pinned - found) == [], "promised, but changed or gone"
    assert sorted(found - pinned) == [], "public, but not pinned"


def test_type_checkers_see_the_same_names():
    stub = ast.parse(Path(gw.__file__).with_suffix(".pyi").read_text("utf-8"))
    names = next(node.value for node in stub.body if isinstance(node, ast.Assign))
    assert sorted(ast.literal_eval(names)) == sorted(gw.__all__)


@pytest.mark.parametrize("value", LIBRARY, ids=lambda value: value.__name__)
def test_its_own_docstring_has_a_summary_line_and_just_the_real_parameters(value):
    text = written(value)
    assert re.match(r".+\.(\n\n|$)", text), "no summary of one line"
    assert listed(text, "Parameters") - arguments(value) == set(), "described, but not real"
    assert arguments(value) - listed(text, "Parameters") - OBVIOUS == set(), "not described"


@pytest.mark.parametrize("kind", CLASSES, ids=lambda kind: kind.__name__)
def test_every_member_of_a_class_is_described(kind):
    texts = [written(base) for base in filter(is_ours, kind.__mro__)]
    fields = {name for text in texts for name in listed(text, "Attributes")} | arguments(kind)
    assert listed(texts[0], "Attributes") <= set(members(kind))
    for name, member in members(kind).items():
        if function := function_of(member):
            text = inspect.getdoc(getattr(kind, name))
            assert text, name
            assert listed(text, "Parameters") <= arguments(function), name
        else:
            assert name in fields, name


if __name__ == "__main__":
    PINNED.write_text("\n".join(api()[0]) + "\n", "utf-8")
