"""Bayesian Stackelberg games in normal form. A strategy is a probability for each action."""
