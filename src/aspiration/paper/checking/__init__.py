"""The machinery that reads a transcript and compares it with the model. It knows no result."""
