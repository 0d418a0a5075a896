"""What `mlgcp compare` prints, and the summary that ends `mlgcp run`."""
