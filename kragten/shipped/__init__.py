"""What comes with the program: examples, templates, ready-made inputs, and the check against published figures."""
