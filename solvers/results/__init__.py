"""What a solve returns, the gate and the checker that every answer passes, and the result in words."""
