"""The version and the hashes by which an assessor can tell that two reports had the same inputs."""

import hashlib
import json
from contextlib import suppress
from typing import Any

import numpy as np
from pydantic import BaseModel

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.expressions import Formula
from societal_lib.core.errors import Key
from societal_lib.engine.outcome import Outcome
from societal_lib.features.dossier.entries import DESCRIPTIVE_KEYS, entries
from societal_lib.features.dossier.sources import statistics_used
from societal_lib.output.document import Paragraph, ReportBlock, Section
from societal_lib.output.language import Language
from societal_lib.schema.blocks import Duration


def record(outcome: Outcome, t: Language) -> list[Section]:
    """The library's version, the hash of the inputs, and the hash of each file."""
    from importlib.metadata import version

    blocks: list[ReportBlock] = [
        Paragraph(t("dossier.made_by", version=version("societal-lib"))),
        Paragraph(t("dossier.hash", hash=fingerprint(outcome))),
    ]
    file_hashes = []
    for path in outcome.files:
        with suppress(OSError), path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
            file_hashes.append(Paragraph(f"{path.name}: {digest}", "note"))
    if file_hashes:
        blocks += [Paragraph(t("dossier.files")), *file_hashes]
    return [Section(t("dossier.record"), blocks, detail=True)]


def fingerprint(outcome: Outcome) -> str:
    """SHA-256 of the inputs as they were read, so that layout, comments and the form of a file do not count.

    What a Python function does cannot be read, so where there is one the results count as well.
    """
    parts: list[Any] = []
    for group in outcome.groups:
        inputs = group.inputs
        tables = {name: getattr(inputs.reference, name) for name in statistics_used(inputs)} | inputs.reference.tables
        parts.append({name: _arrays_of(table) for name, table in tables.items()})
        parts.append({name: trace.shares for name, trace in inputs.imported.items()})
        for parameter in inputs.analysis.parameters.values():
            if parameter.covariance:  # its rows go by the order of the names, which the sorting below would lose
                parts.append(parameter.members)
    hashed = [(key, value) for key, value in entries(outcome.analysis) if _is_hashed(key)]
    if any(callable(getattr(value, "function", value)) for _, value in hashed):
        parts.append(list(outcome.totals.rows.values()))
    parts.append(sorted(hashed, key=lambda entry: str(entry[0])))
    return hashlib.sha256(json.dumps(parts, default=_canonical, sort_keys=True).encode()).hexdigest()


def _arrays_of(table: object) -> list[Array]:
    return [value for value in vars(table).values() if isinstance(value, np.ndarray)]


def _is_hashed(key: Key) -> bool:
    """Descriptions do not count, nor does the place where a table was found: its content does."""
    if key[0] in (*DESCRIPTIVE_KEYS, "reference"):
        return False
    if key[0] == "strategies" and key[2:3] == ("trace",):
        return key[-1] == "one_way"
    if key[0] == "tables":
        return key[-1] == "interpolate"
    if key[0] == "parameters" and len(key) == 3:
        return key[2] not in ("label", "source")
    return True


def _canonical(value: Any) -> Any:
    """A value in a form that JSON takes, and that is the same however the value was typed."""
    if isinstance(value, Formula):
        return "".join(value.text.split()) if value.number is None else value.number
    if isinstance(value, Duration):
        return [value.count, value.unit]
    if isinstance(value, np.ndarray):
        return " ".join(f"{number:.10g}" for number in value.ravel())
    if isinstance(value, BaseModel):
        return dict(value)
    if hasattr(value, "to_csv"):
        return value.to_csv()
    return getattr(value, "__name__", None) or str(value)
