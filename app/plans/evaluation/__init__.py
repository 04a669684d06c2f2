"""What a given strategy is worth against the attacker's best response, with NumPy alone. The audit uses it too."""
