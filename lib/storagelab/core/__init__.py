"""What every other part stands on: errors, checks, labels, files and compilation."""
