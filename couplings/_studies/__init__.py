"""What is done with the capelin models, each study with its own plots and page."""
