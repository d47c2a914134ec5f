"""What is typed in a Value or a u(x) cell, and the choice of ways to read it."""
