"""Formats that are not read, and how to save each as one that is."""

import re

from storagelab.core.errors import InputError

_RESAVE = "Open it in a spreadsheet, and save it as CSV or xlsx."
_UNPACK = "Unpack it, and name the CSV or xlsx file inside."
# How a file begins, what it is then, and the remedy
_BEGINNINGS = [
    (rb"\xd0\xcf\x11\xe0", "an old or protected workbook", _RESAVE),
    (rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis", "an OpenDocument file", _RESAVE),
    (rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", "compressed", _UNPACK),
    (rb"%PDF-", "a PDF", "Export the data from its source as CSV or xlsx."),
    (rb"PAR1|ARROW1", "Parquet or Feather", "Read it with pandas, and save it with .to_csv()."),
    (rb"\x89HDF|CDF[\1\2\5]", "HDF5 or netCDF", "Read it with xarray, and save one place as CSV."),
    (rb"MATLAB \d\.\d MAT", "a MAT file", "In MATLAB, save it as CSV with writetable."),
    (rb"SQLite format", "a database", "Export its table as CSV."),
    (rb"\x80[\2-\5]", "a pickle", "Save it as CSV from the program that made it."),
    (rb'\s*(\{\s*"|\[\s*[\[{])', "JSON", "Read it with pandas.read_json, and save it as CSV."),
    (rb"(?i)\s*<(!doctype html|html|table)", "a web page", _RESAVE),
    (
        rb"\s*<(\?xml|\w+[^<>\n]* xmlns)",
        "XML",
        "Download it as CSV instead, or import it into a spreadsheet and save it as CSV.",
    ),
]


def refuse_other_format(where: str, data: bytes) -> None:
    """Raise an `InputError` if the file's first bytes show a format that is not read."""
    start = data[:500].removeprefix(b"\xef\xbb\xbf")
    for pattern, what, remedy in _BEGINNINGS:
        if re.match(pattern, start, re.DOTALL):
            raise InputError(f"{where} is {what}, which is not read. {remedy}")
