"""What lets a result stand at the end of a notebook's cell, or at the prompt."""

from abc import ABC, abstractmethod

from societal_lib.output.display import Shown
from societal_lib.output.document import Paragraph, ReportBlock
from societal_lib.output.language import Language, current_language


class Displayed(ABC):
    """Shows a subclass's tables and text, and then its warnings."""

    @abstractmethod
    def _overview(self, t: Language) -> list[ReportBlock]: ...

    @abstractmethod
    def _warnings(self, t: Language) -> list[str]: ...

    def _language(self, lang: str | None = None) -> Language:
        return Language(lang or current_language())

    def _shown(self) -> Shown:
        t = self._language()
        warnings = [Paragraph(warning, "warning") for warning in self._warnings(t)]
        return Shown([*self._overview(t), *warnings], t)

    def __repr__(self) -> str:
        return repr(self._shown())

    def _repr_html_(self) -> str:
        return self._shown()._repr_html_()
