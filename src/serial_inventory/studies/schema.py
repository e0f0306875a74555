"""Holding a config to its JSON schema, with values read as the user meant them and errors in plain words."""

import copy
import math
import re
from typing import Any

import jsonschema

from ..model.errors import InputError, unknown
from ..model.fields import FIELDS, Field
from ..model.limits import LARGEST, SMALLEST

_TRUE_WORDS = ("true", "yes", "on", "1")
_FALSE_WORDS = ("false", "no", "off", "0")
_SPLIT_AT_COMMAS = ("formats", "methods", "by")  # lists that `--config` may give as text, such as "pdf,svg"
_WHOLE_NUMBER = re.compile(r"[+-]?[\d_]+")


class ConfigError(InputError):
    """An error that says where in the config it lies, by the keys and list indices that lead there."""

    def __init__(self, keys: list, message: str) -> None:
        if keys:
            place = ".".join(str(key) for key in keys)
            message = f"{place}: {message}"
        super().__init__(message)
        self.keys = keys


def with_fields(schema: dict) -> dict:
    """Return the config's schema with the input's fields entered in each source of cases."""
    schema = copy.deepcopy(schema)
    grid = schema["$defs"]["grid"]
    sweep = schema["$defs"]["sweep"]
    sample = schema["$defs"]["sample"]
    warehouse = sample["properties"]["warehouse"]
    for name, field in FIELDS.items():
        if not field.in_studies:
            continue
        one_value = _value_schema(field)
        value_list = {"type": "array", "minItems": 1, "items": one_value}
        value_range = {**value_list, "maxItems": 2 if field.kind == "number" else 1}  # text has no range

        grid["properties"][name] = value_list
        sweep["properties"][name] = one_value
        sample["properties"][name] = value_range
        if not field.chain_wide:
            grid["patternProperties"][rf"^{name}_\d+$"] = value_list
            sweep["properties"][f"total_{name}"] = one_value
            warehouse["properties"][name] = value_range
    return schema


def _value_schema(field: Field) -> dict[str, Any]:
    """The schema of one value of a field. `share` is no keyword of JSON Schema: it lets `_as_number` take `5%`."""
    if field.kind != "number":
        return {"type": "string", "minLength": 1}
    return {
        "type": "integer" if field.whole else "number",
        "minimum": SMALLEST if field.positive else 0,
        "maximum": LARGEST,
        "share": field.measure == "share",
    }


def conform(config: Any, schema: dict) -> Any:
    """Return the config with strings such as `1e3` or `false` converted where the schema wants no string.

    Raises:
        ConfigError: if it breaks the schema even then.
    """
    converted = _convert(config, schema, schema["$defs"], path=[])
    errors = jsonschema.Draft202012Validator(schema).iter_errors(converted)
    error = jsonschema.exceptions.best_match(errors)
    if error:
        raise ConfigError(list(error.absolute_path), error.message)
    return converted


def _convert(value: Any, schema: dict, definitions: dict, path: list) -> Any:
    """Return a value as the type that its schema wants, at every depth.

    It raises an error only where it can word it better than the validator. Any other bad value is returned as it is.

    Args:
        value: a part of the config.
        schema: of that part.
        definitions: the `$defs` of the whole schema, to which a `$ref` points.
        path: the keys and list indices that lead to the value.
    """
    if "$ref" in schema:
        name = schema["$ref"].split("/")[-1]
        schema = {**definitions[name], **schema}
    kind = schema.get("type")
    if "properties" in schema and kind is None:  # text, or a mapping that says more
        kind = "object" if isinstance(value, dict) else "string"
    if kind == "array":
        return _as_list(value, schema, definitions, path)
    if kind == "object":
        return _as_mapping(value, schema, definitions, path)
    if kind == "boolean":
        return _as_boolean(value)
    if kind in ("number", "integer") and isinstance(value, str | float):
        return _as_number(value, schema, path)
    if "enum" in schema and value not in schema["enum"]:
        raise ConfigError(path, unknown("value", value, schema["enum"]))
    if kind == "string" and type(value) in (int, float):  # `isinstance` would take True for an int
        return str(value)
    return value


def _as_list(value: Any, schema: dict, definitions: dict, path: list) -> list:
    """Convert each item. One value stands for a list of one."""
    if isinstance(value, list):
        items = value
    elif isinstance(value, str) and path[-1] in _SPLIT_AT_COMMAS:
        items = [part.strip() for part in value.strip("[]").split(",")]
    else:
        items = [value]
    return [_convert(item, schema["items"], definitions, [*path, index]) for index, item in enumerate(items)]


def _as_mapping(value: Any, schema: dict, definitions: dict, path: list) -> dict:
    """Convert each member, and make each key text. A blank stands for an empty mapping."""
    if value is None:
        return {}
    if not isinstance(value, dict):
        expected = "a mapping"
        if "properties" in schema:
            expected += f" with keys among {', '.join(schema['properties'])}"
        raise ConfigError(path, f"expected {expected}, not {value!r}")
    converted = {}
    for key, member in value.items():
        member_schema = _member_schema(str(key), schema, path)
        converted[str(key)] = _convert(member, member_schema, definitions, [*path, key])
    return converted


def _as_boolean(value: Any) -> Any:
    """Read a word such as `yes` or `OFF`. Anything else is left for the validator to refuse."""
    word = str(value).lower()
    if word in _TRUE_WORDS:
        return True
    if word in _FALSE_WORDS:
        return False
    return value


def _as_number(value: str | float, schema: dict, path: list) -> int | float:
    """Read a finite number. A share may be a percentage, and an integer may be written as `1e3`."""
    try:
        if schema.get("share") and str(value).endswith("%"):
            value = float(str(value).removesuffix("%")) / 100
        number = int(value) if _WHOLE_NUMBER.fullmatch(str(value)) else float(value)
    except ValueError:
        raise ConfigError(path, f"expected a number, not {value!r}") from None
    if isinstance(number, float) and not math.isfinite(number):
        raise ConfigError(path, f"expected a finite number, not {value}")
    if schema["type"] == "integer" and number == int(number):
        return int(number)
    return number


def _member_schema(key: str, schema: dict, path: list) -> dict:
    """The schema of one key of the mapping at `path`. A key such as `fixed_cost_2` fits a pattern."""
    known = schema.get("properties", {})
    if key in known:
        return known[key]

    for pattern, member in schema.get("patternProperties", {}).items():
        if re.fullmatch(pattern, key):
            return member

    if isinstance(schema["additionalProperties"], dict):  # the user chooses the keys, as under `studies`
        return schema["additionalProperties"]
    advice = "" if key.isidentifier() else ". Within { }, text that has a comma needs quotes"
    raise ConfigError([*path, key], unknown("key", key, known) + advice)
