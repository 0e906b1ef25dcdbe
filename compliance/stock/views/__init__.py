"""The pages of the stock and of the benches."""
