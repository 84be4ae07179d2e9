"""An executed notebook as one page of Markdown, which a repository's web view shows whole."""

import base64
import html
import re
from pathlib import Path
from typing import Any

from storagelab.core.files import result_files, write_results
from storagelab.report.files import EXHIBIT, TIMING, WIDGET

PAGE = "README.md"
MARK = "<!-- Made by the pipeline from the executed notebook. -->"
PRECISION = "## Precision"
# Code that only draws or keeps accounts is folded, so that the method stands out.
_ROUTINE = re.compile(
    r"^(import |from |changes = |params, report|display\(|say\(|show_source\(|slider\()|panels\("
    r"|report\.(figure|table|keep|claim|verdicts|assumptions|finish)",
    re.MULTILINE,
)
_LINK = re.compile(r"(?<!\\)\]\((?!\w+:|#)([^)\s]+)\)")


def is_routine(cell: Any) -> bool:
    """Whether a reader may skip a code cell. The tags `hide-input` and `method` overrule."""
    tags = cell.metadata.get("tags", [])
    return "hide-input" in tags or ("method" not in tags and bool(_ROUTINE.search(cell.source)))


def made_by_pipeline(folder: Path) -> bool:
    """Whether a folder of figures/ holds a stage's results."""
    return (folder / PAGE).exists() and MARK.encode() in (folder / PAGE).read_bytes()


def _from_figures(text: str, notebook: str) -> str:
    """A notebook's links, as they must be from its folder of figures/."""

    def moved(link: re.Match[str]) -> str:
        target = link[1]
        if other := re.fullmatch(r"(\w+)\.ipynb(#.*)?", target):
            return f"](../{other[1]}/{PAGE}{other[2] or ''})"
        if target.startswith("../figures/"):
            return (
                f"]({target.replace(f'../figures/{notebook}/', '').replace('../figures/', '../')})"
            )
        return f"](../{target})" if target.startswith("../") else f"](../../notebooks/{target})"

    return _LINK.sub(moved, text)


def fold(summary: str, body: str) -> str:
    """Markdown that shows `body` when `summary` is clicked."""
    return f"<details><summary>{html.escape(summary)}</summary>\n\n{body}\n\n</details>"


def _fenced(text: str, language: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text.rstrip()}\n{fence}"


def _output(output: Any, notebook: str, pictures: dict[str, bytes]) -> str:
    data, metadata = output.get("data", {}), output.get("metadata", {})
    if "text/markdown" in data:
        return _from_figures(data["text/markdown"], notebook)
    if "image/png" in data:
        if not (name := metadata.get(EXHIBIT)):
            name = f"picture_{len(pictures) + 1}"
            pictures[f"{name}.png"] = base64.b64decode(data["image/png"])
        return f"![{name.replace('_', ' ')}]({name}.png)"
    text = output.get("text", "") if output.get("name") != "stderr" else ""
    return _fenced(text, "text") if (text := text or data.get("text/plain")) else ""


def _joined(outputs: list[Any]) -> list[Any]:
    """Each stream's text in one piece between other outputs. A kernel cuts it by the clock."""
    joined: list[Any] = []
    open_streams: dict[str, Any] = {}
    for output in outputs:
        if output.output_type != "stream":
            open_streams.clear()
        elif output.name in open_streams:
            open_streams[output.name].text += output.text
            continue
        else:
            open_streams[output.name] = output
        joined.append(output)
    return joined


def _without_progress(outputs: list[Any]) -> list[Any]:
    """Drop what a carriage return redraws. Before a line feed it only ends the line."""
    kept = _joined([o for o in outputs if o.get("name") != "stderr" or "\r" not in o.text])
    for output in kept:
        if output.output_type == "stream":
            lines = re.sub("\r+\n", "\n", output.text).split("\n")
            output.text = "\n".join(line for line in lines if "\r" not in line)
    return [o for o in kept if o.output_type != "stream" or o.text]


def tidy(executed: Any, source: Any) -> None:
    """Drop clock times, progress bars and widgets, so that equal results give an equal file."""
    executed.metadata = source.metadata
    for cell in executed.cells:
        for key in ("papermill", "execution"):
            cell.metadata.pop(key, None)
        if cell.cell_type == "code":
            cell.outputs = _without_progress(cell.outputs)
            for output in cell.outputs:
                output.get("data", {}).pop(WIDGET, None)
                if output.get("metadata", {}).get(EXHIBIT, "").endswith(TIMING):
                    output.data = {"text/plain": "Running times change: they are in figures/."}


def lecture(executed: Any, notebook: str) -> tuple[str, dict[str, bytes]]:
    """The page, and those of its pictures that the notebook's report has not saved."""
    parts: list[str] = []
    pictures: dict[str, bytes] = {}
    for cell in executed.cells:
        if cell.cell_type != "code":
            parts.append(_from_figures(cell.source, notebook))
            continue
        code = _fenced(cell.source, "python")
        results = [_output(output, notebook, pictures) for output in cell.outputs]
        made = (output.get("metadata", {}).get(EXHIBIT, "") for output in cell.outputs)
        numbered = [name for name in made if name.startswith(("fig_", "table_"))]
        parts.append("".join(f'<a id="{name}"></a>' for name in numbered))  # the gallery leads here
        if "solution" in cell.metadata.get("tags", []):
            parts.append(fold("Solution", "\n\n".join([code, *results])))
        else:
            parts += [fold("Code", code) if is_routine(cell) else code, *results]
    return "\n\n".join(filter(None, parts)), pictures


def write_lecture(root: Path, notebook: str, executed: Any, profile: str) -> None:
    """Put the whole lecture in the place of the gallery that the notebook's report wrote."""
    folder = root / "figures" / notebook
    if not (folder / PAGE).exists():
        return
    page, pictures = lecture(executed, notebook)
    gallery = (folder / PAGE).read_text(encoding="utf-8")
    precision = "".join(gallery.partition(f"\n\n{PRECISION}\n")[1:]).rstrip()
    source = f"[{notebook}.ipynb](../../notebooks/{notebook}.ipynb)"
    made = f"---\n\nThis page is {source}, run with the {profile} profile."
    files = {path.name: path.read_bytes() for path in result_files(folder)} | pictures
    write_results(folder, files | {PAGE: f"{MARK}\n\n{page}{precision}\n\n{made}\n".encode()})
