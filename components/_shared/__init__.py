"""What the components of more than one folder share. Holds no components."""
