"""A laboratory, not one budget: its shared inputs, what changed between two budgets, and the register of all."""
