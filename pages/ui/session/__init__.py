"""A visitor's state, links, and the cache and the turns that visitors share."""
