"""One observed series a file. Import them from `observations`."""
