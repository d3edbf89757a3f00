"""What several capelin components share. Holds no components."""
