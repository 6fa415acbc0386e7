"""What every package uses: constants, units, errors, names, formulas and numerical methods."""
