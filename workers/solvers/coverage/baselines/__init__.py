"""The published algorithms, kept faithful for comparison. They import nothing of `auto`.

All but `rand` put spare units to use afterwards. They give the attacker's ties to the defender. In a zero-sum game,
`eraser_c` and `claspe` first solve one more LP, for the certificate.
"""
