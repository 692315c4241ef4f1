"""Where the book's files are, which chapters it has, and the site's own words in each language."""

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

import yaml

BOOK = Path(__file__).resolve().parents[1]
ROOT = BOOK.parent
LANGUAGES = ("cs", "en")
TIES = {
    "cs": re.compile(r"(?<=\b[aikosuvzAIKOSUVZ])[ \n]|(?<=\d) (?=\d{3}\b|%|Kč)"),
    "en": re.compile(r"(?<=CZK) (?=\d)"),
}


def read_yaml(name: str) -> Any:
    return yaml.safe_load((ROOT / name).read_text("utf-8"))


def parts() -> dict[str, list[str]]:
    """The chapters' names under each part's English caption."""
    return {
        part["caption"]: [Path(entry["file"]).name for entry in part["chapters"]]
        for part in read_yaml("_toc.yml")["parts"]
    }


def chapters() -> list[str]:
    """Every page's name, in the order of reading."""
    return ["index", *(name for names in parts().values() for name in names)]


def notebooks(language: str) -> list[Path]:
    return sorted((BOOK / language).glob("*.ipynb"))


def notebook_files(language: str) -> dict[str, str]:
    """Each notebook's file in a pack. It begins with the chapter's number, so the files sort in reading order."""
    files = {}
    for number, name in enumerate(chapters()):
        if (BOOK / language / f"{name}.ipynb").exists():
            files[name] = f"{number:02}-{name}.ipynb"
    return files


def twin(language: str) -> str:
    return next(other for other in LANGUAGES if other != language)


def tie(text: str, language: str) -> str:
    """No line breaks between a number and its unit, nor in Czech inside a number or after a one-letter word."""
    return TIES[language].sub("\N{NO-BREAK SPACE}", text)


@cache
def wording(language: str) -> dict[str, Any]:
    return dict(tomllib.loads((BOOK / "tools" / "wording.toml").read_text("utf-8"))[language])
