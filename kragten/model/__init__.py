"""The measurement model: text, one expression tree, and what is made from the tree."""
