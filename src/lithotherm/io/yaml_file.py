"""Read a YAML file, and remember where each key stands so that faults can point to it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from lithotherm.core import names
from lithotherm.core.errors import Fault, InputError
from lithotherm.io.settings import Settings
from lithotherm.io.tables import decoding, limits

Keys = tuple[str | int, ...]  # the path to a value
Model = TypeVar("Model", bound=BaseModel)

_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_TAG = "tag:yaml.org,2002:"
_TOO_DEEP = f"It is nested beyond the limit of {limits.NESTING} levels."
_WANTED = {
    **dict.fromkeys(("dict_type", "model_type"), 'a mapping ("key: value")'),
    **dict.fromkeys(("list_type", "tuple_type"), 'a list ("[a, b]")'),
    **dict.fromkeys(("float_type", "float_parsing"), "a number, with no unit"),
    "string_type": "text (put a number or a yes in quotes)",
}


@dataclass
class Document:
    """A mapping, and the file, line and column of each key in it."""

    file: str = ""
    data: dict[str, Any] = field(default_factory=dict)
    places: dict[Keys, tuple[str, int, int]] = field(default_factory=dict)

    def fault(self, keys: Sequence[str | int], message: str) -> Fault:
        """Return a fault at a key, or at the nearest key above it that the file has."""
        known = self._known(keys)
        if not known:
            return Fault(message, self.file)
        file, line, column = self.places[known]
        path = ".".join(key for key in known if isinstance(key, str))
        return Fault(message, file, line, f"column {column}, {path}")

    def merge(self, other: Document) -> list[Fault]:
        """Take in another file's mappings, and return a fault for each key that both give."""

        def add(into: dict[str, Any], given: dict[str, Any], keys: Keys) -> Iterator[Fault]:
            for key, value in given.items():
                if key not in into:
                    into[key] = value
                elif isinstance(value, dict) and isinstance(into[key], dict):
                    yield from add(into[key], value, (*keys, key))
                else:
                    file, line, _ = self.places[*keys, key]
                    message = f"Line {line} of {file} already gives this key. Keep one."
                    yield other.fault((*keys, key), message)

        faults = list(add(self.data, other.data, ()))
        self.places = other.places | self.places
        return faults

    def validate(self, model: type[Model]) -> Model:
        """Return the data as a model, or raise InputError with every fault."""
        try:
            return model.model_validate(self.data)
        except ValidationError as error:
            faults: dict[tuple[Keys, object], Fault] = {}
            for one in error.errors():  # of the branches of a union, the last speaks for all
                place = self._known(one["loc"]), one["type"] == "missing" and one["loc"][-1]
                faults[place] = self.fault(one["loc"], self._explain(one))
            raise InputError(faults.values()) from None

    def _known(self, keys: Iterable[str | int]) -> Keys:
        known: Keys = ()
        for key in keys:
            known += (key,) * ((*known, key) in self.places)
        return known

    def _explain(self, error: Any) -> str:
        if error["type"] == "extra_forbidden":
            *parent, key = self._known(error["loc"])
            allowed = _likely_keys({k[-1] for k in self.places if list(k[:-1]) == parent})
            return f"This is not a known key.{names.suggestion(str(key), allowed)}"
        if error["type"] == "missing":
            key = error["loc"][-1]
            return f'It needs the key "{key}".' if isinstance(key, str) else "It lacks an entry."
        if error["type"] == "value_error":
            return str(error["ctx"]["error"])
        given = error["input"]
        shapes: dict[type, str] = {dict: "a mapping", list: "a list", type(None): "nothing"}
        found = shapes.get(type(given), f'"{given}"')
        if error["type"] in _WANTED:
            return f"It holds {found}, but must be {_WANTED[error['type']]}."
        return f"{error['msg'].replace('Input', 'It', 1)}, but it holds {found}."


def read_yaml(path: Path, name: str, faults: list[Fault]) -> Document:
    """Read a file that holds a mapping. Add repeated keys to `faults`; raise if it is no YAML."""
    text = decoding.decode(decoding.read_bytes(path, name, limits.YAML_BYTES), name)
    text = text.replace("\xa0", " ")
    builder = _Builder(Document(name), faults)
    try:
        _check_nesting(text, name)
        node = yaml.compose(text, _Loader)
        data = builder.build(node, (), 0) if node else None
    except yaml.MarkedYAMLError as error:
        raise InputError(_syntax_fault(error, text, name)) from None
    except yaml.YAMLError:
        raise InputError(Fault("It holds a character that YAML forbids.", name)) from None
    if not isinstance(data or {}, dict):
        raise InputError(Fault('It must hold a mapping ("key: value").', name, 1))
    builder.document.data = {key: value for key, value in (data or {}).items() if value is not None}
    return builder.document


class _Builder:
    """Builds plain values from nodes. It counts them, since aliases can multiply without end."""

    def __init__(self, document: Document, faults: list[Fault]) -> None:
        self.document, self.faults, self.count = document, faults, 0
        self.scalars = yaml.SafeLoader("")

    def build(self, node: yaml.Node, keys: Keys, depth: int) -> Any:
        self.count += 1
        if self.count > limits.YAML_NODES or depth > limits.NESTING:
            size = f"{limits.YAML_NODES:,} values or {limits.NESTING} levels"
            raise self._refusal(node, f"Its aliases expand beyond the limit of {size}.")
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, keys, depth + 1)
        if isinstance(node, yaml.SequenceNode):
            for at, item in enumerate(node.value):
                self._mark(item, (*keys, at))
            return [self.build(item, (*keys, at), depth + 1) for at, item in enumerate(node.value)]
        tag = node.tag.removeprefix(_TAG)
        # YAML would read 010 as eight, 1:30 as ninety and 2026-01-02 as a date.
        if tag in ("str", "timestamp") or re.match(r"[+-]?0\d|[+-]?\d+:", node.value):
            return node.value
        try:
            if tag in ("int", "float", "bool", "null"):
                return self.scalars.construct_object(node)
        except (ValueError, KeyError, IndexError):
            pass
        raise self._refusal(node, "This value cannot be read. Put it in quotes, with no tag.")

    def _mapping(self, node: yaml.Node, keys: Keys, depth: int) -> dict[str, Any]:
        inherited: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key_node, value in node.value:
            if not isinstance(key_node, yaml.ScalarNode):
                raise self._refusal(key_node, "A key must be plain text.")
            key = key_node.value
            if key_node.tag == f"{_TAG}merge":
                for parent in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                    if not isinstance(parent, yaml.MappingNode):
                        raise self._refusal(key_node, '"<<" takes mappings only.')
                    inherited = self.build(parent, keys, depth) | inherited
                continue
            self._mark(key_node, (*keys, key))
            if key in own:
                self.faults.append(
                    self.document.fault((*keys, key), "It is given twice. Keep one.")
                )
            own[key] = self.build(value, (*keys, key), depth)
        return inherited | own

    def _mark(self, node: yaml.Node, keys: Keys) -> None:
        mark = node.start_mark
        self.document.places[keys] = (self.document.file, mark.line + 1, mark.column + 1)

    def _refusal(self, node: yaml.Node, message: str) -> InputError:
        return InputError(Fault(message, self.document.file, node.start_mark.line + 1))


def _check_nesting(text: str, name: str) -> None:
    depth = 0
    for event in yaml.parse(text, _Loader):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if depth > limits.NESTING:
            mark = event.start_mark
            raise InputError(Fault(_TOO_DEEP, name, mark.line + 1 if mark else None))


def _syntax_fault(error: yaml.MarkedYAMLError, text: str, name: str) -> Fault:
    mark, start = error.problem_mark, error.context_mark
    message = f"This is not valid YAML: {error.problem}"
    if "nesting" in message:  # the scanner looks ahead, and has a limit of its own
        return Fault(_TOO_DEEP, name, mark.line + 1 if mark else None)
    if mark is None:
        return Fault(f"{message}.", name)
    if start and start.line != mark.line:
        message += f" ({error.context} from line {start.line + 1})"
    tabbed = "\t" in "".join(text.split("\n")[mark.line : mark.line + 1])
    remedy = "Indent with spaces, not tabs." if tabbed else "Check indents, brackets and quotes."
    return Fault(f"{message}. {remedy}", name, mark.line + 1, f"column {mark.column + 1}")


def _likely_keys(given: set[str | int]) -> list[str]:
    """Return the keys of those kinds of settings that know most of the given keys."""
    models: list[type[BaseModel]] = [Settings]
    for model in models:
        models += model.__subclasses__()
    shared = [len(given & set(model.model_fields)) for model in models]
    best = (model for model, count in zip(models, shared, strict=True) if count == max(shared))
    return [key for model in best for key in model.model_fields]
