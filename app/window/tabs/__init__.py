"""The tabs under the sheet."""
