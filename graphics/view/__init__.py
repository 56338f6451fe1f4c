"""What is looked at, and in which units."""
