"""Writing an analysis file to start from."""

from __future__ import annotations

import re
from os import PathLike
from pathlib import Path

from societal_lib.api.running import WORKBOOKS, example_file, load, prepared
from societal_lib.core.errors import InputError, Message
from societal_lib.output.files import write_all
from societal_lib.output.language import Language, current_language
from societal_lib.schema.analysis import Analysis


def new(
    path: str | PathLike[str] = "analysis.yaml",
    *,
    example: str | None = None,
    model: str | PathLike[str] | None = None,
    lang: str | None = None,
) -> Path:
    """Write an analysis file with comments, to start from. No file is ever overwritten.

    Parameters
    ----------
    path : str | Path
        The file to write. It must not exist yet. A name that ends in .xlsx gets the Excel form, which is blank unless
        you give an example or a model.
    example : str | None
        The name of the example to copy, as in `example`. Any file that the example reads is copied beside it. If you
        give neither an example nor a model, you get the worked example.
    model : str | Path | None
        A workbook or a CSV file with the trace of your own model. The new file is then a draft for that model, with
        open questions marked TODO.
    lang : str | None
        "cs" or "en". With "cs" you get a Czech draft or form, or the Czech twin of the example if it has one. If you
        leave it out, a draft or a form is in the language chosen with `set_language`, and the file of an example is the
        very one that you name.

    Returns
    -------
    Path
        The path of the file that was written.

    Examples
    --------
    >>> path = sl.new("orphan-drug.yaml", example="orphan-drug")
    >>> print(path)
    orphan-drug.yaml
    """
    t = Language(lang or current_language())
    target = Path(path)
    if target.exists() or target.is_symlink():
        raise InputError(Message("new_file.exists"), place=str(target))
    if example is not None and model is not None:
        raise InputError(Message("new_file.example_and_model"))
    if target.suffix.lower() in WORKBOOKS:
        write_all({target: _form(target, example, model, t)}, [] if model is None else [Path(model)])
        return target
    if model is None:
        write_all(_example_files(example or "worked-example", target, in_czech=lang == "cs"), [])
        return target
    from societal_lib.features.new_file.draft import analysis_from

    write_all({target: analysis_from(Path(model), target, t).encode()}, [Path(model)])
    return target


def _form(target: Path, example: str | None, model: str | PathLike[str] | None, t: Language) -> bytes:
    """The Excel form: blank, with an example in it, or with the traces of a model."""
    from societal_lib.features.form.building import form_file
    from societal_lib.features.form.entries import blank_entries
    from societal_lib.features.form.prefilling import entries_of_example, entries_of_model

    if target.suffix.lower() != ".xlsx":
        raise InputError(Message("form.only_xlsx"), place=str(target))
    if model is not None:
        return form_file(entries_of_model(Path(model), t), t)
    if example is None:
        return form_file(blank_entries(t), t)
    analysis = load(_example_or_twin(example, in_czech=t.code == "cs"))
    if not isinstance(analysis, Analysis):
        raise InputError(Message("form.example_unfit", name=example))
    return form_file(entries_of_example(prepared(analysis), example, t), t)


def _example_or_twin(name: str, in_czech: bool) -> Path:
    source = example_file(name)
    czech_twin = source.with_stem("reseny-priklad" if name == "worked-example" else f"{name}-cs")
    return czech_twin if in_czech and czech_twin.exists() else source


def _example_files(name: str, target: Path, in_czech: bool) -> dict[Path, bytes]:
    """The example as `target`, and beside it each file that it reads."""
    source = _example_or_twin(name, in_czech)
    files = {target: source.read_bytes()}
    for file_name in set(re.findall(r"^[^#\n]*\bfile: ([\w.-]+)", files[target].decode(), re.MULTILINE)):
        beside = target.with_name(file_name)
        content = source.with_name(file_name).read_bytes()
        if not beside.exists():
            files[beside] = content
        elif not beside.is_file() or beside.read_bytes() != content:
            raise InputError(Message("new_file.name_taken"), place=str(beside))
    return files
