"""Estimates for a mineral that nobody has measured, after Helgeson et al. (1978).

oxides.csv is their Table 2 (it gives no enthalpies) and exchanges.csv their eqs 220 and 221.
minerals.csv gives structural classes, and says which entries of their Tables 8 and 9 rest on
measurement (for Cp, to 800 K at least): only those serve as analogues, and test the rules.
polysomes.csv lists the minerals on which the sum of structural modules is tried.
"""
