"""What a component says about itself: its parameters, ports and their variables."""
