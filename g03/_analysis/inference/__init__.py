"""What a sample says of its population: bootstrap intervals, and tested groups."""
