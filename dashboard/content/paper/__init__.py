"""The verdicts on the paper's conclusions, and the figures behind them."""
