"""The Budget page: the model, its inputs and the bars."""
