"""What every other part uses: numerals, units, language, problems and warnings, limits, quantiles, the disk."""
