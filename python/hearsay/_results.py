"""What a call returns."""

import html
from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True, repr=False)
class Report:
    """A run's page of rankings and charts. A notebook displays it."""

    html: str

    def __repr__(self) -> str:
        return "<hearsay.Report: display it in a notebook, or write its html to a file>"

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles from the notebook's. Without a base,
        # a link to one of its sections would load the notebook into it.
        page = self.html.replace("<head>", '<head><base href="about:srcdoc">', 1)
        return (
            f'<iframe title="Hearsay report" sandbox srcdoc="{html.escape(page)}"'
            ' style="width: 100%; height: 720px; border: 0; resize: vertical"></iframe>'
        )


class Results(pd.DataFrame):
    """A DataFrame with a row for each point, and what else the run gave.

    A frame that is made from it, as by selecting rows, is a plain DataFrame.
    """

    _metadata = ["_tables", "_report", "_notes"]  # noqa: RUF012
    _tables: dict[str, pd.DataFrame]
    _report: Report | None
    _notes: list[str]

    @property
    def _constructor(self) -> type[pd.DataFrame]:
        return pd.DataFrame

    @property
    def per_node(self) -> pd.DataFrame:
        """A row for each node of each point. `point` is the number of its row here."""
        return self._table("per-node")

    @property
    def cuts(self) -> pd.DataFrame:
        """Each point's likeliest ways to fail: who is `missed`, behind which `links`."""
        return self._table("cuts")

    @property
    def report(self) -> Report:
        if self._report is None:
            raise AttributeError("this run made no report: run it with report=True")
        return self._report

    @property
    def notes(self) -> list[str]:
        """The text of the run's warnings."""
        return self._notes

    def _table(self, flag: str) -> pd.DataFrame:
        if flag not in self._tables:
            keyword = flag.replace("-", "_")
            raise AttributeError(
                f"this run has no such table: run it with {keyword}=True"
            )
        return self._tables[flag]
