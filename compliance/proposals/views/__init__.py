"""The pages of proposals, declared series checks and moves."""
