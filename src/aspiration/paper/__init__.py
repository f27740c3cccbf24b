"""The manuscript, checked claim by claim. No solver imports anything from here."""
