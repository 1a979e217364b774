"""Measurements of the built site in Chromium, and the picture of it that the README shows."""
