"""What a solve returns, the checker that every cut passes, and the result in words."""
