"""Holding a config to its JSON schema, with values read as the user meant them and errors in plain words."""

import copy
import math
import re
from typing import Any

import jsonschema

from ..model.errors import InputError, unknown
from ..model.fields import FIELDS
from ..model.limits import LARGEST, SMALLEST

_TRUTH = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(("false", "no", "off", "0"), False)


class ConfigError(InputError):
    """An error that says where in the config it lies, by the keys and list indices that lead there."""

    def __init__(self, keys: list, message: str) -> None:
        super().__init__(f"{'.'.join(map(str, keys))}: {message}" if keys else message)
        self.keys = keys


def with_fields(schema: dict) -> dict:
    """Return the config's schema with the input's fields entered in each source of cases."""
    schema = copy.deepcopy(schema)
    grid, sweep, sample = (schema["$defs"][source] for source in ("grid", "sweep", "sample"))
    for name, field in FIELDS.items():
        if not field.in_studies:
            continue
        value: dict[str, Any] = {"type": "string", "minLength": 1}
        if field.kind == "number":
            value = {"type": "number", "minimum": SMALLEST if field.positive else 0, "maximum": LARGEST}
            value |= {"share": field.measure == "share"} | ({"type": "integer"} if field.whole else {})
        values = {"type": "array", "minItems": 1, "items": value}
        grid["properties"][name] = values
        sweep["properties"][name] = value
        sample["properties"][name] = values | {"maxItems": 2 if field.kind == "number" else 1}
        if not field.chain_wide:
            grid["patternProperties"][rf"^{name}_\d+$"] = values
            sample["properties"]["warehouse"]["properties"][name] = sample["properties"][name]
            sweep["properties"][f"total_{name}"] = value
    return schema


def conform(config: Any, schema: dict) -> Any:
    """Return the config with strings such as `1e3` or `false` converted where the schema wants no string."""
    converted = _convert(config, schema, schema["$defs"], [])
    error = jsonschema.exceptions.best_match(jsonschema.Draft202012Validator(schema).iter_errors(converted))
    if error:
        raise ConfigError(list(error.absolute_path), error.message)
    return converted


def _convert(value: Any, schema: dict, definitions: dict, path: list) -> Any:
    if "$ref" in schema:
        schema = definitions[schema["$ref"].rsplit("/", 1)[1]] | schema
    kind = schema.get("type")
    if kind == "array":
        if isinstance(value, str) and path[-1] in ("formats", "methods"):  # `--config` gives "pdf,svg"
            value = [part.strip() for part in value.strip("[]").split(",")]
        items = value if isinstance(value, list) else [value]  # one value stands for a list of one
        return [_convert(x, schema["items"], definitions, [*path, i]) for i, x in enumerate(items)]
    if kind == "object":
        if not isinstance(value, dict | None):
            keys = f" with keys among {', '.join(schema['properties'])}" if "properties" in schema else ""
            raise ConfigError(path, f"expected a mapping{keys}, not {value!r}")
        return {
            str(key): _convert(x, _member(str(key), schema, path), definitions, [*path, key])
            for key, x in (value or {}).items()
        }
    if kind == "boolean" and not isinstance(value, bool):
        return _TRUTH.get(str(value).lower(), value)
    if kind in ("number", "integer") and isinstance(value, str | float):
        try:
            if schema.get("share") and str(value).endswith("%"):
                value = float(str(value)[:-1]) / 100
            number = int(value) if re.fullmatch(r"[+-]?[\d_]+", str(value)) else float(value)
        except ValueError:
            raise ConfigError(path, f"expected a number, not {value!r}") from None
        if not abs(number) < math.inf:
            raise ConfigError(path, f"expected a finite number, not {value}")
        return int(number) if kind == "integer" and number == int(number) else number
    if "enum" in schema and value not in schema["enum"]:
        raise ConfigError(path, unknown("value", value, schema["enum"]))
    return str(value) if kind == "string" and type(value) in (int, float) else value


def _member(key: str, schema: dict, path: list) -> dict:
    """The schema of one key of a mapping. A key such as `fixed_cost_2` takes that of `fixed_cost`."""
    known = schema.get("properties", {})
    stem, _, stage = key.rpartition("_")
    if key in known:
        return known[key]
    if stage.isdecimal() and stem in known and any(re.match(x, key) for x in schema.get("patternProperties", ())):
        return known[stem]
    if isinstance(schema["additionalProperties"], dict):
        return schema["additionalProperties"]
    raise ConfigError([*path, key], unknown("key", key, known))
