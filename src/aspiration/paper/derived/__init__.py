"""The paper's quantities, derived from the model's definition. Nothing here is transcribed."""
