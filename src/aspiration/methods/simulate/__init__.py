"""The method `simulate`. `driver` runs the work, and each question has a package of its own."""
