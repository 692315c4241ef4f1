"""A small made-up analysis, and the steps of following a message: run, find the offered line, and write it."""

import json
import re
from string import Formatter

from ruamel.yaml import YAML

import societal_lib as sl
from societal_lib.output.language import catalogue, error_catalogue

MODEL = """
guideline: cfes-2022
cohort: {age: 50, male_share: 50%}
cycle: 1 year
horizon: 10 years
states: [Well, Ill, Dead]
dead: [Dead]
comparator: Old
strategies:
  Old: {transitions: {Well: {Well: rest, Ill: 10%, Dead: 5%}, Ill: {Ill: rest, Dead: 20%}}}
  New: {transitions: {Well: {Well: rest, Ill: 5%, Dead: 5%}, Ill: {Ill: rest, Dead: 20%}}}
"""
PAID = "productivity: {paid: {Well: 0, Ill: {permanent: 50%}}}\n"
UTILITIES = "utilities: {Well: 0.8, Ill: 0.5}\n"
ICER = f"guideline: icer-2023\n{UTILITIES}"
TRACES = "horizon: null\nstrategies: {Old: {trace: {file: trace.csv}, transitions: null}, New: null}\n"
DRUG = f"{ICER}price: p\nstrategies: {{New: {{costs: {{drug: {{Well: p}}}}}}}}\n"
FILES = {
    "trace.csv": "cycle,Well,Ill,Dead\n0,1,0,0\n1,0.8,0.1,0.1\n2,0.6,0.2,0.2\n3,0.4,0.25,0.35\n",
    "norms.csv": "age,male,female\n0,0.9,0.9\n50,0.8,0.8\n",
    "rounded.csv": "Well,Ill,Dead\n1,0,0\n0.667,0.167,0.167\n0.444,0.222,0.333\n",
    "crossing.csv": "OS,PFS\n1,1\n0.8,0.81\n0.6,0.5\n",
    "spare.csv": "Well,Ill,Relapse\n1,0,0\n0.7,0.1,0.1\n0.5,0.15,0.15\n",
    "short.csv": "age,male qx,female qx\n" + "".join(f"{age},0.02,0.01\n" for age in range(97)),
    "work.csv": "age,male,female\n25-44,0.9,0.8\n45-64,0.8,0.7\n",
}


def read(text):
    return YAML(typ="base", pure=True).load(text) or {}


def merged(entries, changes):
    """Blocks merge key by key, as when lines are added to a file."""
    if not isinstance(changes, dict):
        return changes
    entries = dict(entries) if isinstance(entries, dict) else {}
    for name, change in changes.items():
        if change == "null":
            del entries[name]
        else:
            entries[name] = merged(entries.get(name), change)
    return entries


def changed(entries, text):
    """The entries after the changes in a piece of YAML, where null takes a key out."""
    return merged(entries, read(text))


def messages(entries, folder, lang, psa=None):
    """The error that a file raises, or else its warnings; and whether it ran."""
    for name, content in FILES.items():
        (folder / name).write_text(content, encoding="utf-8")
    path = folder / "analysis.yaml"
    path.write_text(json.dumps(entries, ensure_ascii=False), encoding="utf-8")
    sl.set_language(lang)
    try:
        return sl.run(path, psa=psa).to_dict()["warnings"], True
    except sl.InputError as error:
        return [str(error)], False
    finally:
        sl.set_language("en")


def entries_of(lang):
    warnings = {code: words for code, words in catalogue(lang).items() if code.startswith("warning.")}
    return error_catalogue(lang) | warnings


def worded(code, texts, lang):
    """The passages of the texts that an entry has produced."""
    pieces = Formatter().parse(entries_of(lang)[code])
    pattern = "".join(re.escape(words) + ("" if name is None else ".+?") for words, name, _, _ in pieces)
    return [match for match in (re.search(pattern, text) for text in texts) if match]


def lines_in(text):
    """Each quoted `key: value`, with the key that the text names as its place, if it does."""
    quoted = re.finditer(r"`([^`]*)`(?=(?: (?:under|do) `([^`]*)`)?)", text)
    return [(match[1], match[2]) for match in quoted if re.search(r"\S: \S", match[1])]


def written(entries, line, under):
    change = read(f"{{{line}}}" if re.search(r"\], \w+:", line) else line)
    for name in reversed(under.split(".") if under else []):
        change = {name: change}
    return merged(entries, change)
