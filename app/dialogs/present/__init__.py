"""Present: the budget on a projector, for teaching."""
