"""Community storage for a predictable profile, after Costa (2015)."""
