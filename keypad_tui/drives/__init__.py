"""What a drive family does beyond its data: identify, save, comm update, run and stop."""
