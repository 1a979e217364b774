"""Execute notebooks: one with papermill, many side by side, or none if the cache has them."""
