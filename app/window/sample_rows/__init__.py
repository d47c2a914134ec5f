"""The rows of samples that go with the open budget. They are kept, saved and recovered without their page."""
