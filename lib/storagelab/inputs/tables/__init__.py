"""The cells and numbers of a text file or a workbook, for both readers."""
