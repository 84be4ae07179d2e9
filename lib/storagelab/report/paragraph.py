"""The few sentences on what held. None can outlive the verdicts that it was written for."""

from collections.abc import Iterator, Sequence

from storagelab.core.errors import InputError
from storagelab.report.findings import Verdict


class MainResults:
    """A study's results by their ids, for the function that words its paragraph."""

    def __init__(self, rows: Sequence[Verdict]) -> None:
        self._rows = {row.id: row for row in rows}
        self._said: set[str] = set()

    def __iter__(self) -> Iterator[Verdict]:
        return iter(self._rows.values())

    def __getitem__(self, id: str) -> Verdict:
        if id not in self._rows:
            raise InputError(f"the paragraph cites {id}, which was not judged")
        return self._rows[id]

    def sentence(self, text: str, **verdicts: str) -> str:
        """`text` if each of these main results has this verdict; otherwise nothing."""
        if any(self[id].verdict != verdict for id, verdict in verdicts.items()):
            return ""
        self._said |= set(verdicts)
        return text

    def not_yet_said(self) -> str:
        """A plain sentence for each main result that no other has covered."""
        return " ".join(
            f"“{row.title}”: {row.verdict}, with {row.computed} against {row.published}."
            for row in self
            if row.headline and row.id not in self._said
        )
