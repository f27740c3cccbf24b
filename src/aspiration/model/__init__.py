"""The model, stated once: games, aspiration laws, update rules and graphs."""
