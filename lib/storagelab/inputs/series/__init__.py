"""The reader of time series. Its modules in order; each imports only those above it.

timestamps       how dates, times of day and zones are written
options          the user's options, checked
special_formats  EPW, NEM12, OMIE and unusual dates, rewritten as an ordinary table
layout           a table's header, data rows and time columns
selection        the sheet, block, rows and column that are the series
timeline         the time that each row shows, and which end of its step that is
values           the numbers and the starts of their steps, made alike in all files
faults           the record of a fault, and the signs of a clock change or a running total
regular_index    gaps, duplicates and stray stamps, noted and mended
running_totals   a meter's running total as the energy of each step
read             `read_series`, which takes files through these steps
load             `read_load`, which nets the imports and exports of such series in kW
"""
