"""Load and save a budget, as TOML or as a workbook."""
